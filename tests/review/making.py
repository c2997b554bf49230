"""Small simulated runs and reviews for the tests of this folder."""

from spectraview.chem.proforma import parse_peptides
from spectraview.formats.runs import run_from_text
from spectraview.model.match import Match
from spectraview.review.records import Judgement, Source, as_entry
from tests.simulated import simulate

SEQUENCES = ("PEPTIDEK/2", "AM[Oxidation]SLEEK/2", "KADVEEEFLALR/3+KISLEDIQAFEK/3", "GLSDGEWQK/2")


def write_run(path, sequences=SEQUENCES, first_scan=11, seq_lines=False):
    """An MGF with a simulated spectrum of each peptide or pair."""
    blocks = []
    for scan, text in enumerate(sequences, first_scan):
        spectrum, first = simulate(text), parse_peptides(text)[0]
        lines = [f"TITLE=simulated {scan}", f"SCANS={scan}", f"PEPMASS={first.mz:.5f}"]
        lines += [f"CHARGE={first.charge}+", *([f"SEQ={text}"] if seq_lines else [])]
        lines += [
            f"{mz:.5f} {height}" for mz, height in zip(spectrum.mz, spectrum.intensity, strict=True)
        ]
        blocks.append("\n".join(["BEGIN IONS", *lines, "END IONS\n"]))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(blocks), newline="\n")
    return path


def write_table(path, sequences=SEQUENCES, file="run.mgf", best=50):
    """The identifications of `write_run`, by falling score."""
    rows = ["file\tscan\tpeptide\tcharge\tprecursor_mz\tscore\tq_value\tproteins"]
    for n, text in enumerate(sequences):
        for slot, p in enumerate(parse_peptides(text)):
            cells = (file, 11 + n, p.proforma(False), p.charge, f"{p.mz:.5f}", best - 2 * n - slot)
            rows.append("\t".join(map(str, (*cells, n / 100, f"PROT{n}"))))
    path.write_text("\n".join(rows) + "\n")
    return path


def match(peptide="PEPTIDEK", index=0, **more):
    return Match("run.mgf", index, None if index is None else 11 + index, peptide, **more)


def fill(review, matches, run=None):
    """Store matches as they are, as one source, and return their entries."""
    run = run or review.attach(run_from_text("100 1\n200 1\n")).id
    entries = [as_entry(one, 0, 0, str(n), run, one.file) for n, one in enumerate(matches)]
    source = review.put(None, Source("file", "made"), entries)
    return [entry for entry in review.entries if entry.source == source]


def accept(review, *ids, **more):
    review.judge(dict.fromkeys(ids, Judgement("accepted", **more)), "accept")
