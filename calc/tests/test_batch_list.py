"""Lists of runs, as students write them."""

from dataclasses import replace

import pytest
from saved_tables import as_xlsx

from bombcal_calc import InputError, Trace, TraceFile
from bombcal_calc.batch.listing import entries_of, read_list
from bombcal_calc.batch.naming import names_the_acid

FILE = TraceFile(trace=Trace([0, 1], [20, 21]), how_read="", warnings=(), metadata={})


def entries(text, names=("",)):
    listed, _ = read_list(text.encode())
    return entries_of(listed, lambda _: [replace(FILE, name=name) for name in names])[0]


@pytest.mark.parametrize(
    "text",
    [
        "file,name,mass_g,wire_burned_mm\na.csv,coal,0.9874,75",
        "Monday\n\nFile name;Sample;Mass of pellet (g);Fuse wire / cm\na.csv;coal;0,9874;7,5\n;;;",
        "No.\tData file\tSubstance\tWeight [mg]\tWire used\n1\ta.csv\tcoal\t987.4\t7.5 cm",
        "Run,File,Material,m,Wire before (cm),Wire after (cm)\n3,a.csv,coal,987.4 mg,10,2.5",
        "file,Sample,Compound,mass,wire length\n,,,g,mm\na.csv,7,coal,0.9874,75\n# done",
        "file,name,mass (g),wire (cm)\n,,g,cm\na.csv,coal,0.9874,7.5\nTotal,,0.9874,7.5",
        "文件,样品,质量（g）,点火丝(cm)\na.csv,coal,0.9874,7.5",
        "log,name,sample mass in grams,wire_mm,titrant\na.csv,coal,0.9874,75,-",
        "Sample,coal\nFile,a.csv\nMass (g),0.9874\nWire (cm),7.5",
        "file,name,Pellet + wire (g),m,Wire (cm),Wire left (cm)\na.csv,coal,1,0.9874,10,2.5",
        "file,name,m,Wire burned (cm),Wire left (cm)\na.csv,coal,0.9874,7.5,2.5",
    ],
)
def test_the_same_run_however_it_is_headed(text):
    (entry,) = entries(text)
    assert (entry.label, entry.problem) == ("a.csv", "")
    sample = entry.sample
    assert (sample.name, sample.mass_g, sample.wire_burned_mm) == ("coal", 0.9874, 75)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("b.csv,coal,987.4,", "milligrams, write 0.9874"),
        ("b.csv,coal,,", "Mass is missing"),
        ("b.csv,coal,0.98x,", "with its unit"),
        ("b.csv,coal,0.98,7", "J or mm or mg"),
        ("b.csv,coal,0,9874,", "comma"),
        (",coal,0.98,", "No file"),
    ],
)
def test_a_slip_is_named_with_its_line_and_costs_only_that_run(line, words):
    good, slip = entries(f"file,name,mass,wire\na.csv,coal,1.01,30 J\n{line}")
    assert (good.problem, good.sample.wire_j) == ("", 30)
    assert slip.sample is None
    assert slip.problem.startswith("Line 3: ")
    assert words in slip.problem


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,temperature\n0,20", "not a list of runs"),
        ("file,mass\n", "no runs"),
        ("name,mass\ncoal,1", "names no files"),
        ("file,mass,Weight (g)\na.csv,1,2", "'mass' and 'Weight \\(g\\)'"),
    ],
)
def test_a_list_that_cannot_be_used(text, words):
    with pytest.raises(InputError, match=words):
        read_list(text.encode())


def test_a_column_that_is_not_used_is_named():
    (warning,) = read_list(b"file,mass,Colour,Notes\na.csv,1,red,fine")[1]
    assert "'Colour'" in warning


@pytest.mark.parametrize("heading", ["Mass of pellet + wire (g)", "Crucible + sample (g)"])
def test_a_sum_of_masses_is_not_taken_for_one_of_them(heading):
    (run,), (warning,) = read_list(f"file,mass,{heading}\na.csv,1,1.016".encode())
    assert heading in warning and "1.016" not in str(run.texts) and "1016" not in str(run.texts)


def test_the_wire_may_be_weighed_before_and_after():
    heads = "file,mass,Initial mass of wire (g),Final mass of wire (mg)"
    good, slip = entries(f"{heads}\na.csv,1,0.0161,5.1\nb.csv,1,0.0161,")
    assert good.sample.wire_burned_mg == pytest.approx(11)
    assert "before and after" in slip.problem


def test_a_list_with_no_headings():
    listed = entries("Monday\na.csv\tBA\t1.01\nb.csv\tcoal\t987.4 mg")
    assert [(e.sample.kind, e.sample.mass_g) for e in listed] == [
        ("calibration", 1.01),
        ("sample", 0.9874),
    ]
    with pytest.raises(InputError, match="needs the headings"):
        entries("a.csv,7.5,1.01")


def test_which_runs_are_benzoic_acid():
    acids = ["Benzoic Acid 2", "BA3", "benzoic_acid", "苯甲酸", "Benzoesäure", "C7H6O2", "std 1"]
    others = ["4-hydroxybenzoic acid", "coal + benzoic acid", "banana", "B", "", "2"]
    assert [name for name in acids + others if names_the_acid(name)] == acids
    lines = ["BA1.csv,1", "a,1,BA,,26434", "b,1,BA,Check", "c,1,coal,,26434", "d,1,x,Standard"]
    listed = entries("\n".join(["file,mass,name,type,certified", *lines]))
    samples = [entry.sample for entry in listed]
    assert [(sample.kind, sample.certified_j_per_g) for sample in samples] == [
        ("calibration", 26454),
        ("calibration", 26434),
        ("check", 26454),
        ("sample", 26434),
        ("calibration", 26454),
    ]


def test_a_formula_and_a_name_need_only_be_written_once():
    listed = entries(
        "file;name;mass;formula\na;sugar;1;C12H22O11\nb;ditto;1;\nc;Sugar;1;\nd;tea;1;"
    )
    assert [entry.sample.formula for entry in listed] == ["C12H22O11"] * 3 + [""]


@pytest.mark.parametrize(
    ("lines", "labels"),
    [
        ("a,tea,1,\na,coal,1,", ["a (Tea)", "a (Coal)"]),
        ("a,x,1,2", ["a (Tea)"]),
        ("a,x,1,tea", ["a (Tea)"]),
        ("a,x,1,\na,y,1,", ["a (Coal)", "a (Tea)"]),
    ],
)
def test_a_file_with_several_runs(lines, labels):
    listed = entries(f"file,name,mass,run\n{lines}", ("Coal", "Tea"))
    assert [(entry.label, entry.problem) for entry in listed] == [(each, "") for each in labels]


def test_it_must_be_clear_which_of_several_runs_is_meant():
    (entry,) = entries("file,name,mass\na,x,1", ("Coal", "Tea"))
    assert "holds 2 runs: Coal, Tea" in entry.problem


@pytest.mark.parametrize(
    "sheet",
    [
        [["Monday"], [], ["Sample", "Mass (g)"], ["Sugar", 1.2], ["BA", 1.0], ["Sugar", 1.3]],
        [["Sample", "Sugar", "BA", "Sugar"], ["m (mg)", 1200, 1000, 1300], [], ["Total", 3500]],
        [["Trial", "Sample", "m/g"], [1, "Sugar", 1.2], [1, "BA", 1.0], [2, "Sugar", 1.3]],
    ],
)
def test_a_workbook_lists_its_own_runs(sheet):
    titled = [["Sample", "BA"], ["Mass (g)", 9], [], ["Data"], ["t", "T"], [0, 22]]
    listed, warnings = read_list(as_xlsx({"Benzoic acid": titled, "Masses": sheet}), "day.xlsx")
    names = ("Benzoic acid", "Sugar 1", "Sugar 2", "Oil")
    found, more = entries_of(listed, lambda _: [replace(FILE, name=name) for name in names])
    assert [(entry.label, entry.sample.mass_g) for entry in found] == [
        ("day.xlsx (Sugar 1)", 1.2),
        ("day.xlsx (Benzoic acid)", 1.0),
        ("day.xlsx (Sugar 2)", 1.3),
    ]
    assert not warnings
    assert "also holds 'Oil'" in more[-1]
