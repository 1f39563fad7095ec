from click.testing import CliRunner

from bombcal.cli import main
from bombcal.forgotten_password import obey_the_card
from bombcal_records import Store


def test_it_shows_hidden_results_again_and_changes_nothing_else(tmp_path):
    with Store(tmp_path) as store:
        store.classes.start(title="Lab", groups=["Red"], method="dickinson", teacher="")
        store.change_preferences(hide_results=True, watching_needs_login=True)
        assert CliRunner().invoke(main, ["show-results", "--data-dir", tmp_path]).exit_code == 0
        after = store.preferences()
        assert store.classes.current() is None
    assert (after.hide_results, after.watching_needs_login) == (False, True)


def test_a_file_on_the_boot_partition_shows_them_once(tmp_path):
    def stays_hidden():
        store.change_preferences(hide_results=True)
        obey_the_card(store, tmp_path)
        return store.preferences().hide_results

    with Store(tmp_path / "data") as store:
        assert stays_hidden()
        for text in ("", "again"):
            (tmp_path / "show-results.txt").write_text(text)
            assert not stays_hidden() and stays_hidden()


def test_a_wrong_folder_is_refused(tmp_path):
    outcome = CliRunner().invoke(main, ["show-results", "--data-dir", tmp_path / "typo"])
    assert outcome.exit_code == 2 and not (tmp_path / "typo").exists()
