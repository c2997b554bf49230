"""What a reviewer sees in the window."""

from spectraview.chem.proforma import format_peptides
from spectraview.gui.review.table import COLUMNS


def listed(user, key="verdict"):
    table, section = user.window.review.table, [column.key for column in COLUMNS].index(key)
    return [table.index(row, section).data() for row in range(table.rowCount())]


def current_row(user):
    return user.window.review.matches.view.currentIndex().row()


def drawn(user):
    figure = user.window.canvas.figure
    return figure and format_peptides(figure.annotation.peptides)


def panel(user):
    return user.window.review.panel


def retype(user, text, key="E"):
    user.press(key, "Ctrl+A")
    user.type(text)
    user.press("Return")
