import numpy as np

from spectraview.figure.export import render

FIRST, SECOND = "KADVEEEFLALR/3", "KISLEDIQAFEK/3"


def test_the_prediction_of_a_pair_is_mirrored_and_exported(mixture, user, window, hands):
    hands.write(f"{FIRST}+{SECOND}")
    user.press("M")
    mirror = window.canvas.figure.mirror
    assert mirror.caption.startswith("Predicted, A + ") and 0.5 < mirror.angle < 1
    assert b"Predicted" in render(window.canvas.figure, "svg", window.bench.picture.style)
    user.press("M")
    assert window.canvas.figure.mirror is None


def test_the_mirror_follows_the_sequence(mixture, user, window, hands):
    user.press("M")
    assert window.canvas.figure.mirror.caption == "No peptide to compare with"
    hands.write(FIRST)
    right = window.canvas.figure.mirror.angle
    hands.write("ALFEEEVDAKLR/3")
    assert window.canvas.figure.mirror.angle < right


def test_a_pinned_scan_keeps_its_own_peaks(mixture, user, window):
    pinned = window.canvas.figure.annotation.spectrum.mz
    user.press("Shift+M")
    assert window.canvas.figure.mirror.angle > 0.99
    user.select(scan=194)
    figure = window.canvas.figure
    assert np.array_equal(figure.mirror.annotation.spectrum.mz, pinned)
    assert len(figure.annotation.spectrum) != len(pinned)
    assert figure.mirror.caption == "scan 193" and figure.mirror.angle < 0.6


def test_a_library_entry_is_mirrored(mixture, user, window, hands, tmp_path):
    (tmp_path / "one.msp").write_text(
        "Name: KADVEEEFLALR/3\nComment: Mods=0 Parent=473.9208\nNum peaks: 6\n175.119 50\n"
        "288.203 30\n315.166 30\n359.240 100\n472.324 80\n619.393 60\n"
    )
    hands.write(FIRST)
    user.press("Shift+G")
    assert window.canvas.figure.mirror.caption == "No spectral library is open"
    user.open(tmp_path / "one.msp")
    mirror = window.canvas.figure.mirror
    assert (mirror.caption, len(mirror.annotation.spectrum)) == (f"Library: {FIRST}", 6)


def test_the_residual_view_hides_explained_peaks_and_comes_back(mixture, user, window, hands):
    hands.write(FIRST)
    whole = window.canvas.figure.annotation
    user.press("X")
    figure = window.canvas.figure
    assert len(figure.annotation.spectrum) == len(whole.spectrum) - len(whole.by_peak)
    assert b"Without KADV" in render(figure, "svg", window.bench.picture.style)
    user.press("X")
    assert window.canvas.figure.annotation is whole


def test_one_peptide_of_a_pair_can_be_taken_out(mixture, user, window, hands):
    hands.write(f"{FIRST}+{SECOND}")
    user.press("Ctrl+Alt+2")
    assert [str(p) for p in window.canvas.figure.annotation.peptides] == [FIRST]
    user.press("X")
    assert hands.peptides == [FIRST, SECOND]


def test_the_residual_needs_a_peptide(mixture, user, window):
    user.press("X")
    assert user.complaints == ["There is no peptide to take out."]
    assert not window.shell.keys["X"].isChecked()
