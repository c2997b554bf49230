from spectraview.chem.proforma import parse_peptides
from spectraview.review import judging
from spectraview.review.records import Judgement
from tests.review.making import accept, fill, match


def subjects(review, entries, text):
    return judging.subjects(review, entries, parse_peptides(text) if text else ())


def test_accepting_an_edit_keeps_it_and_rejecting_does_not(review):
    (subject,) = subjects(review, fill(review, [match(charge=2)]), "PEPTLDEK/2")
    assert judging.with_verdict(subject, "accepted") == Judgement("accepted", "", "PEPTLDEK/2")
    assert judging.with_verdict(subject, "rejected") == Judgement("rejected")


def test_another_charge_is_a_correction_but_another_spelling_is_not(review):
    entries = fill(review, [match("AM[UNIMOD:35]K", charge=2)])
    assert subjects(review, entries, "AM[UNIMOD:35]K/3")[0].edited
    assert not subjects(review, entries, "AM[Oxidation]K")[0].edited


def test_typing_the_original_again_drops_the_correction_and_its_verdict(review):
    entries = fill(review, [match(charge=2)])
    accept(review, 1, note="kept", correction="PEPTLDEK/2")
    (subject,) = subjects(review, entries, "PEPTIDEK/2")
    assert judging.with_correction(subject) == Judgement("", "kept")


def test_a_swapped_pair_keeps_each_verdict_with_its_peptide(review):
    entries = fill(review, [match("AAK"), match("GGK", slot=2)])
    found = subjects(review, entries, "GGK+AAR")
    assert [(s.entry.peptide, s.slot, s.edited) for s in found] == [
        ("GGK", 1, False),
        ("AAK", 2, True),
    ]


def test_cross_linked_chains_are_one_subject(review):
    entries = fill(review, [match("AC[Disulfide#XL1]K//GC[#XL1]R", charge=2)])
    (subject,) = judging.subjects(review, entries, judging.peptides_of(review, entries))
    assert (len(subject.shown), subject.edited) == (2, False)


def test_a_typed_second_peptide_joins_the_pair_until_that_is_undone(review, run):
    (first,) = fill(review, [match("KADVEEEFLALR", 2, charge=3)], review.attach(run).id)
    _, typed = subjects(review, [first], "KADVEEEFLALR/3+KISLEDIQAFEK")
    second = judging.enter(review, first.run, run.infos[2], typed.shown, [first])
    accept(review, second.id)
    assert [e.proforma for e in review.group(first)] == ["KADVEEEFLALR/3", "KISLEDIQAFEK/3"]
    review.undo()
    assert review.group(first) == list(review.select()) == [first]


def test_a_spectrum_without_any_peptide_can_be_judged(review, run):
    (bare,) = subjects(review, [], "")
    entry = judging.enter(review, review.attach(run).id, run.infos[1], bare.shown, [])
    review.judge({entry.id: judging.with_verdict(bare, "rejected")})
    assert [(e.scan, e.peptide) for e in review.select()] == [(12, "")]


def test_an_accepted_lower_rank_stands_for_its_spectrum(review):
    best, lower = fill(review, [match("AAK"), match("GGK", rank=2)])
    assert judging.leading(review, 1, 0) == best
    accept(review, lower.id)
    assert judging.leading(review, 1, 0) == lower
    assert judging.leading(review, 1, 1) is None
