"""Plans in frequencies."""

import pytest

from slotproof import InputError

# Each has 193.075 to 193.125 THz, then its upper neighbour, then one that reaches 12.5 GHz into it.
FORMS = {
    "Center Frequency (THz),Width (GHz)": ("193.1,50", "193.15,50", "193.1375,50"),
    "frequency,bandwidth_ghz": ("193100,50", "193150.0,50", "193137.5 GHz,50"),
    "centre_thz,num_slots": ("193.1,4", "193.15,4", "193.1375,4"),
    "f_min,f_max": ("193.075e12,193.125e12", "193.125e12,193.175e12", "193.1125e12,193.175e12"),
    "Lower Edge (GHz),Upper Edge (GHz)": ("193075,193125", "193125,193175", "193112.5,193175"),
    "N,M": ("0,4", "8,4", "6,4"),
}


@pytest.mark.parametrize("header", FORMS)
def test_each_form_is_read_onto_the_grid(checked, header):
    first, beside, into = (f"A-B,{cells}\n" for cells in FORMS[header])
    assert checked(f"id,path,{header}\nd,{first}e,{beside}").verdict.span == 150
    [clash] = checked(f"id,path,{header}\nd,{first}e,{into}", first_slot=1).verdict.violations
    assert (clash.rule, clash.slots) == ("overlap", (145, 146))


@pytest.mark.parametrize(
    ("cells", "options", "rules"),
    [
        ("193.103,50", {}, "alignment"),
        ("193.1,40", {}, "alignment"),
        ("193.1,37.5", {}, ""),
        ("193.1,37.5", {"slot_ghz": 12.5}, "alignment"),
        ("193.10000000000002,50", {}, ""),
        ("193.1,50", {"slot_ghz": 50}, ""),
        ("193.1125,50", {"slot_ghz": 50}, "alignment"),
        ("187,50", {}, ""),
        ("193.1,50", {"first_thz": 193.075, "capacity": 4}, ""),
        ("193.1,50", {"first_thz": 193.05, "capacity": 4}, "range"),
    ],
)
def test_a_frequency_off_the_grid_is_a_violation(checked, cells, options, rules):
    assert checked(f"id,path,centre_thz,width_ghz\nd,A-B,{cells}\n", **options).rules == rules


def test_a_width_in_ghz_is_held_to_its_demand(checked):
    demands = "id,source,target,width\nd,A,B,4\n"
    assert checked("id,path,N,M\nd,A-B,1,3\n", demands).rules == "width"
    with pytest.raises(InputError, match="--slot-ghz"):
        checked("id,path,N,M\nd,A-B,0,3\n", demands)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("frequency,width\nd,A-B,193.1,50", "GHz or in slots"),
        ("frequency\nd,A-B,193.1", "no width"),
        ("frequency,width_ghz\nd,A-B,50.12,50", "not a frequency of light"),
        ("centre,f_min,f_max\nd,A-B,193.2,193.075,193.125", "disagree"),
    ],
)
def test_a_doubtful_frequency_is_refused(checked, text, words):
    with pytest.raises(InputError, match=words):
        checked(f"id,path,{text}\n")


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("frequency_hz,width_hz", "193.1e12,50e9", "193.125e12,50e9"),
        ("freq_center_mhz,freq_width_mhz", "193100000,50000", "193125000,50000"),
        ("nominal_central_frequency,width_ghz", "193.1,50", "193.125,50"),
        ("lower,upper", "193.075,193.125", "193.1,193.15"),
    ],
)
def test_other_names_and_units(checked, header, first, second):
    [clash] = checked(f"id,route,{header}\na,A-B,{first}\nb,A-B,{second}\n").verdict.violations
    assert (clash.rule, clash.slots) == ("overlap", (144, 146))
