"""Simulated identifications, written as bulkily as real engines write them."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from pathlib import Path

from spectraview.chem.masses import RESIDUE_MASS
from spectraview.chem.proforma import parse_peptide
from spectraview.formats.mztab_writer import write_mztab
from spectraview.model.match import Match

_SAGE = """psm_id peptide proteins filename scannr rank label expmass calcmass charge
sage_discriminant_score spectrum_q"""
_SAGE_FURTHER = """num_proteins peptide_len missed_cleavages semi_enzymatic isotope_error
precursor_ppm fragment_ppm hyperscore delta_next delta_best rt aligned_rt predicted_rt
delta_rt_model ion_mobility predicted_mobility delta_mobility matched_peaks longest_b longest_y
longest_y_pct matched_intensity_pct scored_candidates poisson posterior_error peptide_q protein_q
ms2_intensity"""
_COMET_FURTHER = ("deltacn", "deltacnstar", "spscore", "sprank", "expect")
_MSGF_FURTHER = {"1002049": "RawScore", "1002050": "DeNovoScore", "1002053": "EValue"}


def simulated(count: int) -> Iterator[Match]:
    chance = random.Random(0)
    for index in range(count):
        residues = "".join(chance.choices("ACDEFGHILMNPQSTVWY", k=chance.randint(6, 22))) + "K"
        text = residues.replace("C", "C[+57.0215]").replace("M", "M[+15.9949]", index % 2)
        peptide = parse_peptide(f"{text}/{chance.choice((2, 3))}")
        yield Match(
            "run.mgf",
            index,
            index + 1,
            text,
            charge=peptide.charge,
            precursor_mz=peptide.mz,
            score=chance.random(),
            q_value=chance.random() ** 3,
            proteins=(f"sp|P{chance.randrange(20_000):05}|SIMULATED",),
        )


def write_inputs(folder: Path, count: int) -> list[str]:
    """Write run.mgf and its identifications in several formats, and give the names of those."""
    matches = list(simulated(count))
    write_mztab(matches, folder / "results.mzTab")
    texts = {"comet.pep.xml": _pepxml, "msgf.mzid": _mzidentml, "sage.tsv": _sage}
    for name, lines in {"run.mgf": _mgf, **texts}.items():
        with (folder / name).open("w") as stream:
            stream.writelines(f"{line}\n" for line in lines(matches))
    return ["results.mzTab", *texts]


def _mgf(matches: Sequence[Match]) -> Iterator[str]:
    for m in matches:
        head = f"TITLE=scan={m.scan}\nSCANS={m.scan}\nPEPMASS={m.precursor_mz:.5f}"
        yield f"BEGIN IONS\n{head}\nCHARGE={m.charge}+\n147.1128 9\n300.2 5\nEND IONS"


def _sage(matches: Sequence[Match]) -> Iterator[str]:
    chance = random.Random(1)
    yield "\t".join(f"{_SAGE} {_SAGE_FURTHER}".split())
    for m in matches:
        mass = f"{parse_peptide(m.peptide).mass:.4f}"
        cells = (m.scan, m.peptide, *m.proteins, m.file, f"scan={m.scan}", 1, 1, mass, mass)
        further = (f"{chance.random():.6f}" for _ in _SAGE_FURTHER.split())
        yield "\t".join(map(str, (*cells, m.charge, m.score, m.q_value, *further)))


def _pepxml(matches: Sequence[Match]) -> Iterator[str]:
    """With the elements and attributes that Comet writes."""
    yield '<msms_pipeline_analysis xmlns="http://regis-web.systemsbiology.net/pepXML">'
    yield '<msms_run_summary base_name="run"><search_summary search_engine="Comet">'
    yield '<aminoacid_modification aminoacid="C" massdiff="57.0215" variable="N"/></search_summary>'
    for m in matches:
        p = parse_peptide(m.peptide)
        yield (
            f'<spectrum_query spectrum="run.{m.scan}.{m.scan}.{m.charge}" start_scan="{m.scan}" '
            f'end_scan="{m.scan}" precursor_neutral_mass="{p.mass:.6f}" index="{m.scan}" '
            f'assumed_charge="{m.charge}" retention_time_sec="60.0">\n<search_result>\n'
            f'<search_hit hit_rank="1" peptide="{p.sequence}" peptide_prev_aa="K" '
            f'peptide_next_aa="A" protein="{m.proteins[0]}" num_tot_proteins="1" '
            f'num_matched_ions="9" tot_num_ions="20" calc_neutral_pep_mass="{p.mass:.6f}" '
            'massdiff="0.0" num_tol_term="2" num_missed_cleavages="0" num_matched_peptides="99">'
        )
        if p.mods:
            yield f'<modification_info modified_peptide="{p.sequence}">'
            for site, mod in p.mods:
                mass = RESIDUE_MASS[p.sequence[site - 1]] + mod.mass
                yield f'<mod_aminoacid_mass position="{site}" mass="{mass:.6f}"/>'
            yield "</modification_info>"
        yield f'<search_score name="xcorr" value="{m.score:.3f}"/>'
        yield from (f'<search_score name="{name}" value="0.5"/>' for name in _COMET_FURTHER)
        yield "</search_hit>\n</search_result>\n</spectrum_query>"
    yield "</msms_run_summary></msms_pipeline_analysis>"


def _mzidentml(matches: Sequence[Match]) -> Iterator[str]:
    """With the elements and attributes that MS-GF+ writes by default."""
    yield '<MzIdentML xmlns="http://psidev.info/psi/pi/mzIdentML/1.1"><SequenceCollection>'
    for protein in dict.fromkeys(m.proteins[0] for m in matches):
        yield f'<DBSequence accession="{protein}" searchDatabase_ref="DB" id="{protein}"/>'
    for m in matches:
        p = parse_peptide(m.peptide)
        yield f'<Peptide id="P{m.scan}">\n<PeptideSequence>{p.sequence}</PeptideSequence>'
        for site, mod in p.mods:
            accession, name = (4, "Carbamidomethyl") if mod.mass > 50 else (35, "Oxidation")
            yield f'<Modification location="{site}" monoisotopicMassDelta="{mod.mass}">'
            yield f'<cvParam cvRef="UNIMOD" accession="UNIMOD:{accession}" name="{name}"/>'
            yield "</Modification>"
        yield "</Peptide>"
    for m in matches:
        yield (
            f'<PeptideEvidence dBSequence_ref="{m.proteins[0]}" peptide_ref="P{m.scan}" start="1" '
            f'end="9" pre="K" post="A" isDecoy="false" id="E{m.scan}"/>'
        )
    yield '</SequenceCollection><SpectraData location="run.mgf" id="S"/>'
    yield '<SpectrumIdentificationList id="L">'
    for m in matches:
        yield from _result(m)
    yield "</SpectrumIdentificationList></MzIdentML>"


def _result(m: Match) -> Iterator[str]:
    def term(accession: str, name: str, value: object) -> str:
        return f'<cvParam cvRef="PSI-MS" accession="MS:{accession}" name="{name}" value="{value}"/>'

    yield (
        f'<SpectrumIdentificationResult spectrumID="index={m.index}" spectraData_ref="S" '
        f'id="R{m.scan}">\n<SpectrumIdentificationItem chargeState="{m.charge}" '
        f'experimentalMassToCharge="{m.precursor_mz}" calculatedMassToCharge="{m.precursor_mz}" '
        f'peptide_ref="P{m.scan}" rank="1" passThreshold="true" id="I{m.scan}">\n'
        f'<PeptideEvidenceRef peptideEvidence_ref="E{m.scan}"/>'
    )
    yield from (term(accession, f"MS-GF:{name}", 9) for accession, name in _MSGF_FURTHER.items())
    yield term("1002052", "MS-GF:SpecEValue", m.score)
    yield term("1002054", "MS-GF:QValue", m.q_value)
    yield '<userParam name="IsotopeError" value="0"/>'
    yield '<userParam name="AssumedDissociationMethod" value="HCD"/>\n</SpectrumIdentificationItem>'
    yield term("1000796", "spectrum title", f"scan={m.scan}")
    yield term("1001115", "scan number(s)", m.scan)
    yield "</SpectrumIdentificationResult>"
