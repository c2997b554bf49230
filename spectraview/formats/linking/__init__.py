"""Put imported matches on their spectra."""

from spectraview.formats.linking.placing import NOT_LINKED, Linked, LinkReport, link

__all__ = ["NOT_LINKED", "LinkReport", "Linked", "link"]
