<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-mzml">
    <comment>mzML spectra</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.mzML" weight="60"/>
    <glob pattern="*.mzML.gz" weight="60"/>
  </mime-type>
  <mime-type type="application/x-mzxml">
    <comment>mzXML spectra</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.mzXML" weight="60"/>
  </mime-type>
  <mime-type type="application/x-mgf">
    <comment>MGF spectra</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.mgf" weight="60"/>
    <glob pattern="*.mgf.gz" weight="60"/>
  </mime-type>
  <mime-type type="application/x-ms2">
    <comment>MS2 spectra</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.ms2" weight="60"/>
  </mime-type>
  <mime-type type="application/x-mzidentml">
    <comment>mzIdentML identifications</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.mzid" weight="60"/>
  </mime-type>
  <mime-type type="application/x-pepxml">
    <comment>pepXML identifications</comment>
    <sub-class-of type="application/xml"/>
    <glob pattern="*.pepXML" weight="60"/>
    <glob pattern="*.pep.xml" weight="60"/>
  </mime-type>
  <mime-type type="application/x-mztab">
    <comment>mzTab identifications</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.mzTab" weight="60"/>
  </mime-type>
  <mime-type type="application/x-spectraview-review">
    <comment>SpectraView review</comment>
    <sub-class-of type="application/vnd.sqlite3"/>
    <glob pattern="*.svreview" weight="60"/>
  </mime-type>
</mime-info>
