from benchmarks.endurance import RandomUser
from spectraview.formats.example import example_files


def test_random_use_ends_without_an_error_or_a_leaked_thread(launch, tmp_path, peaks_file):
    """The `launch` fixture is what checks for both."""
    user = RandomUser(launch(engines=True).window, [*example_files(), peaks_file], tmp_path, seed=3)
    user.act(120)
    assert len(user.done) >= 10
    assert user.quit_during_a_search()
