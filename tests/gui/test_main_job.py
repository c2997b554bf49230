"""The whole job on real data, by clicks and keys."""

from pypdf import PdfReader
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

IONS = {
    "KADVEEEFLALR": {"b": [1, *range(3, 9)], "y": range(1, 8)},
    "KISLEDIQAFEK": {"b": range(1, 8), "y": range(1, 8)},
}


def test_scan_193_shows_its_pair_without_typing_and_exports(launch, data, tmp_path, monkeypatch):
    files = [str(data / "runs/human/hek293_a.mzML"), str(data / "fasta/human.fasta.gz")]
    monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (files, ""))
    user = launch(engines=True)
    window = user.window
    QTest.mouseClick(window.welcome.open_button, Qt.MouseButton.LeftButton)
    user.settle()
    model = window.spectra.model
    row = next(row for row in range(model.rowCount()) if model.index(row, 0).data() == "192")
    user.click(window.spectra.view, row)
    user.press("Down")

    annotation = window.canvas.figure.annotation
    assert sorted(user.annotated) == ["KADVEEEFLALR/3", "KISLEDIQAFEK/3"]
    assert window.candidates.cards[0].candidate.peptides == annotation.peptides
    for slot, peptide in enumerate(annotation.peptides, 1):
        ions = [one.fragment for one in annotation.explanations(slot)]
        for series, numbers in IONS[peptide.sequence].items():
            seen = {i.number for i in ions if i.kind == series and i.is_plain and i.charge == 1}
            assert seen == set(numbers)
    assert any(abs(annotation.spectrum.mz[p] - 129.1021) < 1e-3 for p in annotation.shared_peaks())

    def save():
        dialog = QApplication.activeModalWidget()
        dialog.destination.selectAll()
        QTest.keyClicks(dialog.destination, str(tmp_path / "pair.pdf"))
        QTest.keyClick(dialog.destination, Qt.Key.Key_Return)

    window.shell.activateWindow()
    QTimer.singleShot(0, save)
    QTest.keyClick(window.spectra.view, Qt.Key.Key_E, Qt.KeyboardModifier.ControlModifier)
    (page,) = PdfReader(tmp_path / "pair.pdf").pages
    text = "".join(page.extract_text().split())
    assert "scan193" in text
    assert "KI67_HUMAN" in text
    assert not user.complaints
