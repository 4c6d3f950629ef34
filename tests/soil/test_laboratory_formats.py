"""Files as laboratories send them: whole curves, triaxial tests, AGS4, and workbooks with a history."""

import io
import math

import numpy as np
import openpyxl
import pytest

from twlib.display.laboratory import fit
from twlib.errors import InputError
from twlib.resources import DATA
from twlib.soil import laboratory

pytestmark = pytest.mark.filterwarnings("ignore::twlib.errors.TwlibWarning")

TRAVEL = np.linspace(0, 7.75, 32)
CURVE = TRAVEL / 2 * np.exp(1 - TRAVEL / 2) * 0.3 + 0.7 * np.minimum(TRAVEL / 2, 1)
"""The share of its peak that a specimen carries. It is 1 at a travel of 2."""
PEAK = math.degrees(math.atan(0.7))
MINOR = (50, 100, 200, 400)
"""With σ1′ three times as great, φ is 30°."""


def as_csv(rows):
    return "\n".join(",".join(map(str, row)) for row in rows).encode()


def as_xlsx(rows, edit=lambda sheet: None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([None if cell == "" else cell for cell in row])
    edit(book.active)
    book.save(data)
    return data.getvalue()


def as_ags(**groups):
    lines = []
    for group, (headings, units, *data) in groups.items():
        lines += [["GROUP", group], ["HEADING", *headings], ["UNIT", *units], ["TYPE", *["0DP"] * len(units)]]
        lines += [*(["DATA", *row] for row in data), []]
    return "\r\n".join(",".join(f'"{cell}"' for cell in line) for line in lines).encode()


def log(row, stresses=(50, 100, 200)):
    return [
        row(f"S{k}", n, x, 0.7 * n * y)
        for k, n in enumerate(stresses)
        for x, y in zip(TRAVEL, CURVE, strict=True)
    ]


STRESSES = ["Normal stress (kPa)", "Shear stress (kPa)"]
LOGS = {
    "plain": [["Displacement (mm)", *STRESSES], *log(lambda s, n, x, t: [x, n, t])],
    "replicates": [["Shear displacement (mm)", *STRESSES], *log(lambda s, n, x, t: [x, n, t], [100] * 3)],
    "no displacement": [STRESSES, *log(lambda s, n, x, t: [n, t])],
    "replicates with no displacement": [STRESSES, *log(lambda s, n, x, t: [n, t], [100] * 3)],
    "area corrected": [
        ["Time (s)", *STRESSES],
        *log(lambda s, n, x, t: [x, n / (1 - x / 600), t / (1 - x / 600)]),
    ],
    "named once": [
        ["Specimen", "Horizontal displacement", *STRESSES],
        *log(lambda s, n, x, t: ["" if x else s, x, "" if x else n, t]),
    ],
    "interleaved": [["Strain (%)", *STRESSES], *sorted(log(lambda s, n, x, t: [x, n, t]))],
    "side by side": [
        ["Displacement (mm)", *STRESSES] * 3,
        *(
            [cell for n in (50, 100, 200) for cell in (x, n, 0.7 * n * y)]
            for x, y in zip(TRAVEL, CURVE, strict=True)
        ),
    ],
    "stress in the heading": [
        ["Displacement (mm)", *(f"Shear stress (kPa) at σn = {n} kPa" for n in (50, 100, 200))],
        *([x, 35 * y, 70 * y, 140 * y] for x, y in zip(TRAVEL, CURVE, strict=True)),
    ],
}


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize("layout", LOGS)
def test_the_peaks_of_whole_curves(layout, save):
    found = laboratory.read(save(LOGS[layout]))
    assert (found.count, found.mean) == (3, pytest.approx(PEAK))
    assert "peak of each was taken" in str(found)


def test_a_curve_with_no_peak_is_remarked_on():
    found = laboratory.read(
        as_csv([["Displacement", *STRESSES], *log(lambda s, n, x, t: [x, n, n * x / (3 + x)])])
    )
    assert "still rising at its last reading: line 33, 65, 97" in str(found)


@pytest.mark.parametrize("normal", [[100] * 6, [50, 100, 150, 200, 300, 400]])
def test_results_at_failure_are_not_taken_for_a_curve(normal):
    rows = [[1 + i / 2, n, n * (0.6 + i / 50)] for i, n in enumerate(normal)]
    assert laboratory.read(as_csv([["Displacement (mm)", *STRESSES], *rows])).count == 6


@pytest.mark.parametrize(("lowest", "is_doubted"), [(50, False), (5, True)])
def test_a_long_list_of_results_with_their_displacements(lowest, is_doubted):
    rows = [[3 + i % 3, n, n * (0.6 + i / 500)] for i, n in enumerate([lowest, *range(75, 400, 25)])]
    found = laboratory.read(as_csv([["Displacement (mm)", *STRESSES], *rows]))
    assert (found.count, "suggests whole curves" in str(found)) == (14, is_doubted)


TRIAXIAL = {
    "σ3′ (kPa),σ1′ (kPa)": lambda s: [s, 3 * s],
    "σ'₁ (MPa),σ'₃ (kPa)": lambda s: [3 * s / 1000, s],
    "sigma3_kPa,sigma1_kPa": lambda s: [s, 3 * s],
    "Effective minor principal stress,Effective major principal stress": lambda s: [s, 3 * s],
    "Confining pressure (psi),Deviator stress (psi)": lambda s: [s, 2 * s],
    "σ3',(σ1 − σ3)f,σ1'/σ3'": lambda s: [s, 2 * s, 3],
    "Cell pressure,Deviator stress at failure,Pore pressure at failure": lambda s: [
        1.5 * s + 300,
        2 * s,
        s / 2 + 300,
    ],
    "Cell pressure,Back pressure,Peak deviator stress": lambda s: [s + 300, 300, 2 * s],
    "Cell pressure,Back pressure,q (kPa),Δu (kPa)": lambda s: [1.5 * s + 300, 300, 2 * s, s / 2],
    "Effective confining pressure,Deviator stress,Excess pore pressure": lambda s: [1.5 * s, 2 * s, s / 2],
    "σ3′ (K Pa),σ1′ (kPa),q": lambda s: [s, 3 * s, s],
    "σ3′,σ1′,(σ1′ − σ3′)/2,(σ1′ + σ3′)/2": lambda s: [s, 3 * s, s, 2 * s],
    "σ3,σ1,u": lambda s: [s + 40, 3 * s + 40, 40],
    "σ3′,σ1′,Pore pressure": lambda s: [s, 3 * s, 40],
    "σ3′,Deviator stress,Pore pressure": lambda s: [s, 2 * s, 40],
    "σ3,σ1,u,σ3′,σ1′": lambda s: [s + 40, 3 * s + 40, 40, s, 3 * s],
    "Effective cell pressure,σ1′,Deviator stress": lambda s: [1.5 * s, 3 * s, 2 * s],
}


@pytest.mark.parametrize("save", [as_csv, as_xlsx])
@pytest.mark.parametrize("headings", TRIAXIAL)
def test_triaxial_results(headings, save):
    found = laboratory.read(save([headings.split(","), *map(TRIAXIAL[headings], MINOR)]))
    assert (found.count, found.mean, found.sd) == pytest.approx((4, 30, 0), abs=1e-9)
    assert found.minor == pytest.approx(MINOR)


@pytest.mark.parametrize("method", ["regression", "paired points"])
def test_the_envelope_touches_every_mohr_circle(method):
    rows = [[s, 3 * s + 20 * math.sqrt(3)] for s in (0, *MINOR)]
    found = laboratory.read(as_csv([["σ3′", "σ1′"], *rows]), method=method)
    assert (found.envelope.cohesion, found.mean) == pytest.approx((10, 30))
    assert found.envelope.strength(found.normal) == pytest.approx(found.shear)
    circles = [line for line in fit(found).lines if len(line.get_xdata()) == 91]
    assert [line.get_xdata().max() for line in circles] == pytest.approx(found.major)


def test_whole_undrained_triaxial_curves():
    rows = [
        [x, 1.5 * s + 300, 2 * s * y, 300 + s * y / 2]
        for s in MINOR
        for x, y in zip(TRAVEL, CURVE, strict=True)
    ]
    found = laboratory.read(
        as_csv([["Axial strain (%)", "Cell pressure", "Deviator stress", "Pore pressure"], *rows])
    )
    assert (found.count, found.mean) == pytest.approx((4, 30))


def test_triaxial_columns_by_name():
    data = as_csv([["Zelldruck", "Deviator", "Porendruck"], *([s + 40, 2 * s, 40] for s in MINOR)])
    roles = {"cell": "Zelldruck", "deviator": "Deviator", "pore": "Porendruck"}
    assert [laboratory.read(data, columns=x).mean for x in (roles, [*roles.values()])] == pytest.approx(
        [30, 30]
    )


SHBT = [["LOCA_ID", "SHBT_NORM", "SHBT_PEAK", "SHBT_RES"], ["", "kPa", "kPa", "kPa"]]
SHBT += [["BH1", 40, 33, 20], ["BH1", 80, 61, ""], ["BH2", 160, 117, 80]]
SHBG = [["SHBG_PHI", "SHBG_RPHI"], ["deg", "deg"], [34, 28], [36, 29]]
TRET = [["TRET_CONP", "TRET_CELL", "TRET_PWPI", "TRET_DEVF", "TRET_PWPF"], ["kPa"] * 5]
TRET += [[75, 375, 300, 100, 325], [150, "", 300, 200, 350], [200, 500, 300, 400, ""]]


def test_an_ags4_shear_box():
    found = laboratory.read(
        as_ags(PROJ=[["PROJ_ID"], [""], ["A, B"]], SHBG=SHBG, SHBT=SHBT), method="regression"
    )
    assert (found.envelope.cohesion, found.mean, found.unit) == (pytest.approx(5), pytest.approx(PEAK), "kPa")
    assert "names 2 locations" in str(found)


def test_the_groups_of_an_ags4_file():
    data = as_ags(SHBG=SHBG, SHBT=SHBT, TRET=TRET)
    with pytest.raises(InputError, match="several sheets: SHBT, TRET"):
        laboratory.read(data)
    assert laboratory.read(data, sheet="TRET").angles == pytest.approx([30] * 3)
    assert laboratory.read(data, sheet="SHBG").mean == laboratory.read(as_ags(SHBG=SHBG)).mean == 35
    assert laboratory.read(data, columns=["SHBT_NORM", "SHBT_RES"]).shear.tolist() == [20, 80]
    rows = [["HEADING", *SHBT[0]], ["UNIT", *SHBT[1]], *(["DATA", *row] for row in SHBT[2:])]
    assert laboratory.read(as_xlsx(rows)).shear.tolist() == [33, 61, 117]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (as_ags(TRIT=[["TRIT_CELL", "TRIT_DEVF"], ["kPa"] * 2, [100, 80]]), "undrained tests"),
        (as_ags(SHBT=[*SHBT, ["BH3", 50]]), "line 8 has 3 fields"),
        (b'"**PROJ"\n"*PROJ_ID"\n"1"', "AGS3"),
        (
            b"Cell pressure,Deviator stress,Pore pressure\n100,80,340\n200,150,390",
            "line 2: the effective stress",
        ),
        (b"sigma3,sigma1\n300,100\n600,200", "line 2: the deviator stress"),
    ],
    ids=range(5),
)
def test_the_cause_is_named(data, cause):
    with pytest.raises(InputError, match=cause):
        laboratory.read(data)


def test_a_shear_box_with_the_words_of_a_triaxial_test():
    found = laboratory.read(b"Vertical consolidation stress,Lateral shear stress\n100,70\n200,140")
    assert found.mean == pytest.approx(PEAK)


def test_wrapped_headings_keep_their_units():
    rows = [["Normal stress\nkg/cm2", "Shear stress\nksf"], *enumerate([1.2, 2.5, 3.6, 5, 6], 1)]
    for data in (as_xlsx(rows), as_csv([[f'"{cell}"' for cell in rows[0]], *rows[1:]])):
        assert laboratory.read(data).mean == pytest.approx(30.8, abs=0.05)


@pytest.mark.parametrize(
    "headings",
    [
        'Normal stress,"Peak\nshear stress",Residual shear stress',
        "Normal stress,Peak (kPa),Residual shear stress",
        "Normal stress,Shear stress,\n,Peak,Residual\nkPa,kPa,kPa",
        ",Peak,Residual\nNormal stress,Shear stress,Shear stress",
    ],
)
def test_a_peak_is_preferred_to_a_residual(headings):
    found = laboratory.read(f"{headings}\n100,70,50\n200,140,100".encode())
    assert found.mean == pytest.approx(PEAK)
    assert "Residual" in found.notes[0]


ANGLES = [["Specimen", "Friction angle", "Remarks"], *([i, 30 + i, "dense"] for i in range(1, 6))]


@pytest.mark.parametrize(
    "remarks", [['"loose', "", "", "", ""], ["wet", *'""""'], ['"wet', "", '6"', "", ""]]
)
def test_stray_quotes_lose_no_test(remarks):
    rows = [ANGLES[0], *([*row[:2], remark] for row, remark in zip(ANGLES[1:], remarks, strict=True))]
    assert laboratory.read(as_csv(rows)).angles.tolist() == [31, 32, 33, 34, 35]


def hide_a_sheet(sheet):
    sheet.parent.copy_worksheet(sheet).sheet_state = "hidden"


@pytest.mark.parametrize(
    ("edit", "angles", "note"),
    [
        (lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True), [31, 33, 34, 35], "hidden: row 3"),
        (hide_a_sheet, [31, 32, 33, 34, 35], "hidden: sheet 'Sheet Copy'"),
        (lambda sheet: sheet.cell(3, 2, "=30+2"), [31, 33, 34, 35], "never calculated: B3"),
        (lambda sheet: sheet.merge_cells("B2:B3"), [31, 33, 34, 35], "missing value: line 3"),
    ],
)
def test_a_workbook_is_read_as_it_is_seen(edit, angles, note):
    found = laboratory.read(as_xlsx(ANGLES, edit))
    assert found.angles.tolist() == angles
    assert note in str(found)


def test_a_normal_stress_merged_over_its_replicates():
    rows = [STRESSES, [100, 70], ["", 72], [200, 140]]
    found = laboratory.read(as_xlsx(rows, lambda sheet: sheet.merge_cells("A2:A3")))
    assert found.normal.tolist() == [100, 100, 200]


def test_results_that_are_all_hidden_are_accounted_for():
    with pytest.raises(InputError, match="hidden: column B"):
        laboratory.read(as_xlsx(ANGLES, lambda sheet: sheet.column_dimensions.group("B", hidden=True)))


def test_the_example_files():
    silt = laboratory.read(DATA / "laboratory" / "silt-triaxial-tests.csv")
    assert silt.angles[0] == pytest.approx(math.degrees(math.asin(66 / (66 + 2 * (350 - 318)))))
    sand = laboratory.read(DATA / "laboratory" / "sand-shear-box.ags")
    assert (sand.count, sand.angles[0]) == pytest.approx((6, math.degrees(math.atan(35.8 / 50))))
