import pytest

from spectraview import system
from spectraview.errors import InputError
from spectraview.gui.requirements import check_display


@pytest.fixture
def linux(monkeypatch):
    monkeypatch.setattr("sys.platform", "linux")
    monkeypatch.setattr(system, "_has_font", lambda: True)
    monkeypatch.setattr(system, "_loads", lambda library: library != "libxcb-cursor.so.0")
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    return monkeypatch


@pytest.mark.parametrize(
    ("manager", "remedy"),
    [
        ("apt-get", "sudo apt-get update && sudo apt-get install -y libxcb-cursor0"),
        ("dnf", "sudo dnf install -y 'libxcb-cursor.so.0()(64bit)'"),
        ("other", "your package manager"),
    ],
)
def test_a_missing_library_comes_with_the_command_that_installs_it(linux, manager, remedy):
    linux.setattr("shutil.which", lambda name: name == manager)
    linux.delenv("QT_QPA_PLATFORM")
    with pytest.raises(InputError, match=r"lacks libxcb-cursor\.so\.0") as caught:
        check_display()
    assert remedy in str(caught.value)


def test_x11_libraries_are_needed_only_for_x11(linux):
    assert system.missing(x11=False) == []
    assert system.missing(x11=True) == ["libxcb-cursor.so.0"]
