"""Small spectrum files, written out by hand. The peaks are y1 and b2 of PEPTIDEK/2."""

import base64
import struct
import zlib

import numpy as np

from spectraview.formats.runs import open_run

MZ = [147.1128, 227.1026]
INTENSITY = [10.0, 20.0]
MGF = "BEGIN IONS\nTITLE=a\nPEPMASS=464.7347\nCHARGE=2+\n147.1128 10\n227.1026 20\nEND IONS\n"
MS2 = "H\tExtractor\tnone\nS\t7\t7\t464.7347\nZ\t2\t928.4621\n147.1128 10\n227.1026 20\n"
DTA = "928.4621 2\n147.1128 10\n227.1026 20\n"
PEAK_LIST = "m/z,intensity\n147.1128,10\n227.1026,20\n"


def saved(folder, content, name="run.dat"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def opened(folder, content, name="run.dat"):
    return open_run(saved(folder, content, name))


def peaks(spectrum):
    return spectrum.mz.tolist(), spectrum.intensity.tolist()


def term(accession, value="", more=""):
    return f'<cvParam cvRef="MS" accession="MS:{accession}" name="n" value="{value}"{more}/>'


def binary(kind, data, *accessions):
    terms = "".join(map(term, (kind, *accessions)))
    text = base64.b64encode(data).decode()
    return f'<binaryDataArray encodedLength="0">{terms}<binary>{text}</binary></binaryDataArray>'


def arrays(mz=MZ, intensity=INTENSITY):
    packed = zlib.compress(np.array(intensity, "<f4").tobytes())
    plain = np.array(mz, "<f8").tobytes()
    return binary(1000514, plain, 1000523, 1000576) + binary(1000515, packed, 1000521, 1000574)


def precursor(ion=None, window="", activation=""):
    ion = term(1000744, 464.7347) + term(1000041, 2) if ion is None else ion
    return (
        f"<precursor><isolationWindow>{window}</isolationWindow>"
        f"<selectedIonList><selectedIon>{ion}</selectedIon></selectedIonList>"
        f"<activation>{activation}</activation></precursor>"
    )


def spectrum(number=1, *, terms=None, scan="", configuration="", selected=None, data=None, count=2):
    reference = configuration and f' instrumentConfigurationRef="{configuration}"'
    return (
        f'<spectrum index="0" id="scan={number}" defaultArrayLength="{count}">\n'
        f"{term(1000511, 2) if terms is None else terms}\n"
        f"<scanList><scan{reference}>{scan}</scan></scanList>\n"
        f"<precursorList>{precursor() if selected is None else selected}</precursorList>\n"
        f"<binaryDataArrayList>{arrays() if data is None else data}</binaryDataArrayList>\n"
        "</spectrum>\n"
    )


def mzml(*spectra, header=""):
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n<mzML xmlns="http://psi.hupo.org/ms/mzml">\n'
        f'{header}<run id="r" defaultInstrumentConfigurationRef="first"><spectrumList>\n'
        f"{''.join(spectra)}</spectrumList></run></mzML>\n"
    )


def mzxml(scan='num="7" msLevel="2"', selected='precursorCharge="2"'):
    pairs = base64.b64encode(struct.pack(">4d", MZ[0], 10, MZ[1], 20)).decode()
    return (
        f'<mzXML><msRun>\n<scan {scan} peaksCount="2">\n'
        f"<precursorMz {selected}>464.7347</precursorMz>\n"
        f'<peaks precision="64" byteOrder="network">{pairs}</peaks>\n</scan>\n</msRun></mzXML>\n'
    )


EVERY_FORMAT = {
    "run.mzML": mzml(spectrum()),
    "run.mzXML": mzxml(),
    "run.mgf": MGF,
    "run.ms2": MS2,
    "run.dta": DTA,
    "run.csv": PEAK_LIST,
}
