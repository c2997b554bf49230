"""Small made-up identification and spectrum files for tests."""

from xml.sax.saxutils import quoteattr

from spectraview.chem.proforma import parse_peptide


def mz(proforma):
    return parse_peptide(proforma).mz


def block(pepmass, title="", scans="", charge="2+", peaks="147.1128 10\n227.1026 20\n"):
    fields = {"TITLE": title, "PEPMASS": pepmass, "CHARGE": charge, "SCANS": scans}
    header = "".join(f"{name}={value}\n" for name, value in fields.items() if value)
    return f"BEGIN IONS\n{header}{peaks}END IONS\n"


def mzid(*results, peptides="", protocol=""):
    """Each result is (file, spectrumID, m/z), and may go on with a title and a peptide's id."""
    files = {result[0]: None for result in results}
    body = ""
    for file, reference, observed, title, peptide in (
        (*result, *("", "p")[len(result) - 3 :]) for result in results
    ):
        term = f'<cvParam accession="MS:1000796" name="spectrum title" value={quoteattr(title)}/>'
        body += (
            f'<SpectrumIdentificationResult spectrumID="{reference}" spectraData_ref="{file}">'
            f'<SpectrumIdentificationItem rank="1" chargeState="2" peptide_ref="{peptide}" '
            f'experimentalMassToCharge="{observed}"/>{term if title else ""}'
            "</SpectrumIdentificationResult>\n"
        )
    inputs = "".join(f'<SpectraData id="{file}" location="C:\\data\\{file}"/>' for file in files)
    return (
        '<MzIdentML xmlns="http://psidev.info/psi/pi/mzIdentML/1.1">\n'
        f'<Peptide id="p"><PeptideSequence>PEPTIDEK</PeptideSequence></Peptide>{peptides}\n'
        f"{protocol}{inputs}\n{body}</MzIdentML>"
    )


def pepxml(*queries, run="r1", summary=""):
    """Each query is (start_scan, neutral mass, search hits)."""
    body = "".join(
        f'<spectrum_query spectrum="q{scan}" start_scan="{scan}" assumed_charge="2" '
        f'precursor_neutral_mass="{mass}"><search_result>{hits}</search_result></spectrum_query>\n'
        for scan, mass, hits in queries
    )
    return (
        f'<msms_pipeline_analysis><msms_run_summary base_name="{run}">'
        f"<search_summary>{summary}</search_summary>{body}"
        "</msms_run_summary></msms_pipeline_analysis>"
    )


def hit(peptide, inside="", **attributes):
    more = " ".join(f'{name}="{value}"' for name, value in {"hit_rank": 1, **attributes}.items())
    return f'<search_hit peptide="{peptide}" {more}>{inside}</search_hit>'


def mztab(*psms, metadata=""):
    """Each PSM is (sequence, modifications, reference, m/z)."""
    rows = "".join(
        f"PSM\t{sequence}\t{n}\t{mods}\t2\t{observed}\tms_run[1]:{reference}\n"
        for n, (sequence, mods, reference, observed) in enumerate(psms)
    )
    return (
        f"MTD\tmzTab-version\t1.0.0\nMTD\tms_run[1]-location\tfile:///data/r1.mgf\n{metadata}"
        f"PSH\tsequence\tPSM_ID\tmodifications\tcharge\texp_mass_to_charge\tspectra_ref\n{rows}"
    )


def xtandem(description, sequence="PEPTIDEK", changes="", mh=928.4622, number=1):
    return (
        f'<bioml label="models from \'r1.mgf\'"><group id="{number}" mh="{mh}" z="2" type="model">'
        '<protein label="P1 a protein"><peptide>'
        f'<domain start="11" mh="{mh}" hyperscore="30" seq="{sequence}">{changes}</domain>'
        '</peptide></protein><group type="support">'
        f'<note label="Description">{description}</note></group></group></bioml>'
    )
