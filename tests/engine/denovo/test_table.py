"""What the results table says of a de novo answer, on the simulated example."""

import spectraview as sv
from spectraview.formats.example import example_files


def test_a_row_names_its_confident_tags_and_its_gaps():
    (row,) = sv.denovo(example_files()[0], scans=[52], top=1)
    assert "ENFAEDLGR" in row.extra["tags"]
    assert row.extra["gapped"].endswith("ENFAEDLGR")
