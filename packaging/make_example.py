"""Write the simulated example in resources/example/. The same seed gives the same files."""

from __future__ import annotations

import base64
import gzip
import textwrap
from typing import NamedTuple

import numpy as np

from spectraview.chem.fragments import immonium_ions
from spectraview.chem.masses import ISOTOPE_STEP, STANDARD_RESIDUES
from spectraview.chem.peptide import Peptide
from spectraview.chem.proforma import parse_peptides
from spectraview.engine.fragmentation.intensities import load_model, predict_spectrum
from spectraview.formats.example import example_files
from spectraview.peaks.envelopes import isotope_pattern

# What each fragment spectrum holds, and the second peptide's intensity over the first's.
# The seven pairs are those of Liu 2015, Table 4.1.
CONTENTS = [
    ("GLILVGGYGTR/2+GPPGVFEFEK/2", 0.7),
    ("ASIASSFR/2+IAGLNPVR/2", 0.9),
    ("FHLGNLGVR/2+KFPVFYGR/2", 0.6),
    ("GYSTGYTGHTR/2+DAGTIAGLNVLR/2", 0.8),
    ("DNEIDYR/2+IVAALPTIK/2", 0.5),
    ("YSDFEKPR/2+GAIAAAHYIR/2", 1.0),
    ("GKPFFQELDIR/2+ANLGFFQSVDPR/2", 0.4),
    ("SAMPLEPEPTIDEK/2", 0),
    ("TVM[Oxidation]ENFAEDLGR/2", 0),
    ("LDC[Carbamidomethyl]AVSEYHGNLTFK/3", 0),
    ("EAGS[Phospho]PVLDTYAK/2", 0),  # a default search misses it: try the shift tool
]
SURVEYS_EACH = 5
SECONDS_APART = 2.0
RNG = np.random.default_rng(2015)


class Ion(NamedTuple):
    peptide: Peptide
    height: float
    apex: float  # seconds


def cv(accession: int, name: str, value: object = "", unit: str = "") -> str:
    return f'<cvParam cvRef="MS" accession="MS:{accession}" name="{name}" value="{value}"{unit}/>'


def noisy(peaks: list[tuple[float, float]], low: float, high: float, floor: float) -> np.ndarray:
    """Add noise peaks, merge close ones, blur m/z, and drop what is under the floor."""
    noise = np.c_[RNG.uniform(low, high, 45), floor * (1 + RNG.exponential(0.8, 45))]
    mz, height = np.concatenate([np.array(peaks).reshape(-1, 2), noise]).T
    order = np.argsort(mz)
    group = np.cumsum(np.diff(mz[order], prepend=0) > 0.004) - 1
    heights = np.bincount(group, height[order])
    mz = np.bincount(group, (mz * height)[order]) / heights * RNG.normal(1, 2e-6, len(heights))
    return np.array([mz, heights])[:, (heights >= floor) & (mz >= low)]


def survey_peaks(ions: list[Ion], time: float) -> np.ndarray:
    peaks = []
    for ion in ions:
        height = ion.height * np.exp(-(((time - ion.apex) / 4.5) ** 2))
        for n, share in enumerate(isotope_pattern(np.array(ion.peptide.mass))):
            mz = ion.peptide.mz + n * ISOTOPE_STEP / ion.peptide.charge
            peaks.append((mz, 1e-9 + height * share * RNG.lognormal(0, 0.05)))
    return noisy(peaks, 350, 900, 2e4)


def fragment_peaks(ions: list[Ion]) -> np.ndarray:
    peaks = []
    for ion in ions:
        fragments, shares = predict_spectrum(ion.peptide, load_model("hcd"))
        for fragment, share in zip(fragments, shares, strict=True):
            height = ion.height * share * RNG.lognormal(0, 0.25)
            heavy = 0.7 * height * fragment.mz * fragment.charge / 1800
            peaks += [(fragment.mz, height), (fragment.mz + ISOTOPE_STEP / fragment.charge, heavy)]
        for fragment in immonium_ions(ion.peptide):
            if fragment.detail in ("F", "Y", "H"):
                peaks.append((fragment.mz, 0.02 * ion.height))
    return noisy(peaks, 100, 1300, ions[0].height * 0.002)


def array_xml(values: np.ndarray, kind: str) -> str:
    text = base64.b64encode(values.astype("<f4").tobytes()).decode()
    terms = cv(1000521, "32-bit float") + cv(1000576, "no compression") + kind
    return (
        f'<binaryDataArray encodedLength="{len(text)}">{terms}<binary>{text}</binary>'
        "</binaryDataArray>"
    )


def precursor_xml(ions: list[Ion]) -> str:
    first = ions[0].peptide
    return (
        '<precursorList count="1"><precursor><isolationWindow>'
        + cv(1000827, "isolation window target m/z", f"{first.mz:.4f}")
        + cv(1000828, "isolation window lower offset", 2)
        + cv(1000829, "isolation window upper offset", 2)
        + '</isolationWindow><selectedIonList count="1"><selectedIon>'
        + cv(1000744, "selected ion m/z", f"{first.mz * RNG.normal(1, 1.5e-6):.5f}")
        + cv(1000041, "charge state", first.charge)
        + "</selectedIon></selectedIonList><activation>"
        + cv(1000422, "beam-type collision-induced dissociation")
        + "</activation></precursor></precursorList>"
    )


def spectrum_xml(index: int, time: float, peaks: np.ndarray, precursor: str = "") -> str:
    seconds = ' unitCvRef="UO" unitAccession="UO:0000010" unitName="second"'
    return (
        f'<spectrum index="{index}" id="scan={index + 1}" defaultArrayLength="{peaks.shape[1]}">'
        + cv(1000511, "ms level", 2 if precursor else 1)
        + cv(1000127, "centroid spectrum")
        + cv(1000130, "positive scan")
        + cv(1000285, "total ion current", round(peaks[1].sum()))
        + cv(1000796, "spectrum title", "Simulated spectrum")
        + f'<scanList count="1"><scan>{cv(1000016, "scan start time", time, seconds)}</scan>'
        + f'</scanList>{precursor}<binaryDataArrayList count="2">'
        + array_xml(peaks[0], cv(1000514, "m/z array"))
        + array_xml(peaks[1], cv(1000515, "intensity array"))
        + "</binaryDataArrayList></spectrum>\n"
    )


def run_xml(groups: list[list[Ion]]) -> str:
    everything, spectra = [ion for group in groups for ion in group], []
    for n in range(len(groups) * SURVEYS_EACH):
        time = 600 + n * SECONDS_APART
        spectra.append(spectrum_xml(len(spectra), time, survey_peaks(everything, time)))
        if n % SURVEYS_EACH == 2:
            group = groups[n // SURVEYS_EACH]
            peaks, precursor = fragment_peaks(group), precursor_xml(group)
            spectra.append(spectrum_xml(len(spectra), time + 0.5, peaks, precursor))
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<mzML xmlns="http://psi.hupo.org/ms/mzml" version="1.1.0" id="simulated">
<cvList count="2"><cv id="MS" fullName="PSI-MS" URI="http://purl.obolibrary.org/obo/ms.obo"/>
<cv id="UO" fullName="Unit Ontology" URI="http://purl.obolibrary.org/obo/uo.obo"/></cvList>
<fileDescription><fileContent>{cv(1000580, "MSn spectrum")}
<userParam name="Simulated: no instrument measured these spectra"/></fileContent></fileDescription>
<softwareList count="1"><software id="spectraview" version="1"/></softwareList>
<instrumentConfigurationList count="1"><instrumentConfiguration id="simulated"/>
</instrumentConfigurationList>
<dataProcessingList count="1"><dataProcessing id="simulation">
<processingMethod order="0" softwareRef="spectraview"/></dataProcessing></dataProcessingList>
<run id="simulated" defaultInstrumentConfigurationRef="simulated">
<spectrumList count="{len(spectra)}" defaultDataProcessingRef="simulation">
{"".join(spectra)}</spectrumList></run></mzML>
"""


def proteins_fasta(peptides: list[Peptide]) -> str:
    """Random proteins; the first few each hold one of the example's peptides."""

    def filler() -> str:
        return "".join(RNG.choice(list(STANDARD_RESIDUES + "AEGLSKV"), 110))

    text = ""
    for n, insert in enumerate([peptide.sequence for peptide in peptides] + [""] * 42, 1):
        sequence = textwrap.fill(f"M{filler()}AR{insert}A{filler()}", 80)
        text += f">SIMULATED_{n:02} Made-up protein for the example\n{sequence}\n"
    return text


def main() -> None:
    groups = []
    for n, (text, alpha) in enumerate(CONTENTS):
        height, apex = 4e6 * RNG.lognormal(0, 0.4), 600 + (n * SURVEYS_EACH + 2) * SECONDS_APART
        first, *others = parse_peptides(text)
        groups.append(
            [Ion(first, height, apex), *(Ion(p, height * alpha, apex + 1.5) for p in others)]
        )
    run, fasta = example_files()
    run.parent.mkdir(exist_ok=True)
    run.write_bytes(gzip.compress(run_xml(groups).encode(), mtime=0))
    fasta.write_text(proteins_fasta([ion.peptide for group in groups for ion in group]))


if __name__ == "__main__":
    main()
