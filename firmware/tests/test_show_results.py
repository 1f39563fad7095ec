from click.testing import CliRunner

from bombcal.cli import main
from bombcal_records import Store


def test_it_shows_hidden_results_again_and_changes_nothing_else(tmp_path):
    with Store(tmp_path) as store:
        store.classes.start(title="Lab", groups=["Red"], method="dickinson", teacher="")
        store.change_preferences(hide_results=True, watching_needs_login=True)
        assert CliRunner().invoke(main, ["show-results", "--data-dir", tmp_path]).exit_code == 0
        after = store.preferences()
        assert store.classes.current() is None
    assert (after.hide_results, after.watching_needs_login) == (False, True)


def test_a_wrong_folder_is_refused(tmp_path):
    outcome = CliRunner().invoke(main, ["show-results", "--data-dir", tmp_path / "typo"])
    assert outcome.exit_code == 2 and not (tmp_path / "typo").exists()
