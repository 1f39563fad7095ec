"""Bombs, the queue, the history's search, preferences and operators."""

from dataclasses import replace
from datetime import date, timedelta

import pytest
from records_lab import add_bomb, inputs

from bombcal_records import NotFound, RecordsError, Store


def fire(lab):
    run_id = lab.begin()
    lab.store.mark_run(run_id, fired_at_s=300)
    lab.stop(run_id)


def edit_bomb(lab, **changes):
    details = lab.store.bombs.get(lab.bomb_id).details
    lab.store.bombs.edit(lab.bomb_id, replace(details, **changes), operator="Ada")


def test_a_bomb_falls_due_by_count_until_it_is_checked(lab, store):
    edit_bomb(lab, earlier_firings=999)
    assert store.bombs.get(1).overdue is None
    assert "1000" in store.bombs.get(1).due_soon
    fire(lab)
    assert "1000 firings" in store.bombs.get(1).overdue
    assert store.runs.get(lab.create()).bomb_in_service is False

    store.bombs.log_service(1, on=date.today(), work="Threads checked", recertified=False)
    bomb = store.bombs.get(1)
    assert (bomb.overdue, bomb.due_soon, bomb.service_due_firings) == (None, None, 1500)
    assert [(s.firings, s.work) for s in store.bombs.services(1)] == [(1000, "Threads checked")]
    (change,) = store.bombs.history(1)
    assert (change.fields[0].name, change.fields[0].after) == ("earlier_firings", 999)


def test_a_bomb_falls_due_by_date_until_it_is_recertified(lab, store, move_clock):
    due_on = store.bombs.get(1).service_due_on
    move_clock(355)
    assert store.bombs.get(1).overdue is None
    assert str(due_on) in store.bombs.get(1).due_soon
    move_clock(1)
    store.bombs.log_service(1, on=due_on, work="Threads checked", recertified=False)
    assert str(due_on) in store.bombs.get(1).overdue
    store.bombs.log_service(1, on=due_on, work="New certificate")
    assert store.bombs.get(1).overdue is None


def test_a_clock_that_went_back_cannot_hide_an_overdue_bomb(lab, store, move_clock):
    fire(lab)
    move_clock(-400)
    assert "clock" in store.bombs.get(1).overdue
    fire(lab)
    assert [run.run_id for run in store.runs.search().runs] == [2, 1]


def test_a_certificate_dated_by_a_mistyped_year_does_not_bar_the_bomb_for_good(
    lab, store, move_clock
):
    today = date.today()
    move_clock(730)
    assert "The clock says" in store.bombs.get(1).overdue
    edit_bomb(lab, certified_on=today + timedelta(days=700))
    store.bombs.log_service(1, on=today + timedelta(days=730), work="Certificate")
    move_clock(-730)
    assert store.bombs.get(1).clock_behind
    store.bombs.log_service(1, on=today, work="Certificate, with its true date")
    assert store.bombs.get(1).overdue is None
    assert "ahead of the clock" in store.bombs.history(1)[-1].reason
    move_clock(740)  # and the mistyped dates never come into force
    assert "ran out" in store.bombs.get(1).overdue


def test_a_service_entered_late_does_not_forgive_later_firings(lab, store):
    fire(lab)
    store.bombs.log_service(1, on=date.today() - timedelta(days=3), work="Seals")
    assert store.bombs.get(1).service_due_firings == 500
    with pytest.raises(RecordsError, match="clock"):
        store.bombs.log_service(1, on=date.today() + timedelta(days=2), work="Seals")


@pytest.mark.parametrize(
    ("details", "cause"),
    [
        ({"name": " "}, "name is empty"),
        ({"name": "a "}, "already a bomb"),
        ({"volume_ml": 0.35}, "volume"),
        ({"max_energy_j": float("nan")}, "charge"),
        ({"max_oxygen_mpa": 30}, "oxygen"),
        ({"service_days": 1000}, "days"),
        ({"earlier_firings": 1.5}, "whole"),
        ({"certified_on": date(2999, 1, 1)}, "clock"),
    ],
)
def test_a_wrong_bomb_is_refused(lab, store, details, cause):
    with pytest.raises(RecordsError, match=cause):
        add_bomb(store, **{"name": "B", **details})
    assert len(store.bombs.all()) == 1


def test_a_retired_bomb_is_kept_but_not_offered(lab, store):
    edit_bomb(lab, retired=True)
    assert (len(store.bombs.all()), len(store.bombs.all(retired=True))) == (0, 1)
    with pytest.raises(RecordsError, match="retired"):
        lab.create()


def test_a_queued_sample_waits_until_it_has_been_fired(lab, store):
    def waiting():
        return [entry.inputs.sample.name for entry in store.queue.all()]

    first, second, third = (store.queue.add(inputs(name)) for name in "abc")
    store.queue.edit(second, inputs("B"))
    store.queue.remove(third)
    refused = lab.create(queue_id=first)
    assert waiting() == ["B"]
    with pytest.raises(NotFound):
        lab.create(queue_id=first)
    assert store.runs.numbers() == [refused]

    store.runs.withdraw(refused)
    lab.stop(lab.begin(queue_id=first))
    assert waiting() == ["a", "B"]
    misfired = lab.begin(queue_id=first)
    store.mark_run(misfired, fired_at_s=300)
    lab.stop(misfired, "misfire")
    assert waiting() == ["B"]


def test_search_treats_words_as_text_and_pages_newest_first(lab, store, move_clock):
    def found(**filters):
        return [run.run_id for run in store.runs.search(**filters).runs]

    for name in ("Kohle ÄÖ", "100% oak", "萘", "x'; DROP TABLE runs--"):
        lab.create(inputs(name), operator="Ada")
    move_clock(2)
    lab.stop(lab.create(replace(inputs("tape", kind="blank"), comment="second roll")))
    tomorrow = date.today() + timedelta(days=1)

    for text, expected in {
        "äö KOHLE": [1],
        "%": [2],
        "_": [],
        "萘": [3],
        "';": [4],
        "#3": [3],
        "roll": [5],
        "ada oak": [2],
        "9" * 30: [],
    }.items():
        assert found(text=text) == expected
    assert found(kind="blank") == found(status="stopped") == found(since=tomorrow) == [5]
    assert found(until=tomorrow, bomb_id=1, kind="") == [4, 3, 2, 1]
    assert found(bomb_id=10**30) == []
    assert [found(page=page, per_page=2) for page in (-1, 2, 99)] == [[5, 4], [3, 2], [1]]
    assert store.runs.search(per_page=2).pages == 3


def test_preferences_are_checked_and_seen_by_other_processes(store):
    assert not store.preferences().hide_results
    with Store(store.data_dir) as other:
        other.change_preferences(hide_results=True)
        other.change_preferences(standard="nbs7")
    for wrong in ({"standard": "din"}, {"unit": "erg"}, {"hide_results": "perhaps"}):
        with pytest.raises(ValueError, match=next(iter(wrong))):
            store.change_preferences(**wrong)
    assert (store.preferences().hide_results, store.preferences().standard) == (True, "nbs7")


def test_there_is_no_default_password_and_none_is_stored(store):
    operators = store.operators
    assert (operators.names(), operators.verify("admin", "")) == ([], None)
    with pytest.raises(RecordsError, match="8 characters"):
        operators.set_password("Ada", "short")
    operators.set_password("Ada", "benzoic caf\u00e9")
    stamp = operators.verify("Ada ", "benzoic cafe\u0301")
    assert stamp and stamp == operators.stamp("Ada")
    assert operators.verify("Ada", "benzoic cafe") is None
    assert not any(b"benzoic" in file.read_bytes() for file in store.data_dir.glob("*[3l]"))

    operators.set_password("Ada", "benzoic caf\u00e9")
    assert operators.stamp("Ada") != stamp
    operators.remove("Ada")
    assert (operators.names(), operators.stamp("Ada")) == ([], None)
