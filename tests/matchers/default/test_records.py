import random

import pytest

import storematch
from tests.matchers.default.helpers import aligned, people
from tests.support import A, B, turtle

KINDS = ["cordless hammer drill", "stainless steel kettle", "compact laser printer", "upright vacuum cleaner"]
BRANDS = ["Norva", "Quillon", "Tessmark"]


def linked(source, target, settings=None):
    found = (c.pair for c in aligned(source, target, settings))
    return {(a.removeprefix(A), b.removeprefix(B)) for a, b in found if a.startswith(A + "I")}


def same(numbers):
    return {(f"I{n:05}", f"I{n:05}") for n in numbers}


def offers(numbers, written):
    """Families of products that differ only in their model numbers."""
    products = ((n, BRANDS[n % 3], KINDS[n % 4], "KT" if n % 2 else "DW", 310 + 7 * n) for n in numbers)
    return "".join(f":I{n:05} a :Offer ; {written(*rest)} ." for n, *rest in products)


def listed(brand, kind, series, number, field=":name"):
    return f'{field} "{brand} {kind.title()} With Warranty - {series}{number}X"'


@pytest.mark.parametrize(
    "written",
    [
        lambda b, k, s, n: f':heading "{k} {s}-{n}/x by {b}, new"',
        lambda b, k, s, n: f':heading "{b.upper()} {s} {n} X {k}"',
        lambda b, k, s, n: f':heading "{b} {k} for the home" ; :part "{s}.{n}.X"',
        lambda b, k, s, n: f'{":heading" if n % 5 else ":blurb"} "{b} {s}{n}X {k} for the home"',
        lambda b, k, s, n: f'rdfs:label "{b} {s}-{n}X {k} for the home, 2 speeds"',
    ],
    ids=["punctuated", "spaced", "own field", "name elsewhere", "label"],
)
def test_offers_meet_by_their_model_numbers_and_their_siblings_stay_alone(written):
    assert linked(offers(range(40), listed), offers(range(10, 50), written)) == same(range(10, 40))


def test_long_labels_are_free_text_whose_numbers_need_not_all_agree():
    source = offers(range(30), lambda b, k, s, n: f'rdfs:label "{b} {k} in black, 230 V - {s}{n}X"')
    target = offers(range(30), lambda b, k, s, n: f'rdfs:label "{b} {s}-{n}X {k}, 2 year warranty"')
    assert linked(source, target) == same(range(30))


def test_a_model_number_is_not_found_in_a_longer_one():
    shared = offers(range(20), listed)
    last = ':I00099 a :Offer ; :name "{}" .'
    source = shared + last.format("Norva travel iron with pouch ZR108")
    assert linked(source, shared + last.format("Norva garment steamer ZR1080")) == same(range(20))
    assert linked(source, shared + last.format("Norva garment steamer ZR108W")) == same([*range(20), 99])


def test_an_offer_that_is_listed_twice_shares_its_partner():
    source = offers(range(20), listed)
    target = source + offers([3], listed).replace("I00003", "I00099")
    assert linked(source, target) == same(range(20)) | {("I00003", "I00099")}


FIELDS = "given", "surname", "born", "phone", "street", "town", "postcode"


def person(number, like=None, **changed):
    draw = random.Random(number if like is None else like)
    values = {name: "".join(draw.choices("abcdefghijklmnop", k=8)) for name in FIELDS} | changed
    return f":I{number:05} a :Person ; " + " ; ".join(f':{k} "{v}"' for k, v in values.items()) + " ."


REGISTER = "".join(map(person, range(30)))
COPIES = person(97, like=3) + person(98, like=3, phone="") + person(99, like=3, town="elsewhere")
OF_COPIES = {("I00003", f"I000{n}") for n in (97, 98, 99)}


def test_copies_of_a_person_share_the_partner_on_either_side():
    assert linked(REGISTER, REGISTER + COPIES) == same(range(30)) | OF_COPIES
    assert linked(REGISTER + COPIES, REGISTER) == same(range(30)) | {pair[::-1] for pair in OF_COPIES}


def test_every_person_may_be_there_three_times():
    thrice = "".join(person(100 * copy + n, like=n) for copy in range(3) for n in range(30))
    assert linked(REGISTER, thrice) == {(f"I{n % 100:05}", f"I{n:05}") for n in range(300) if n % 100 < 30}


def test_someone_of_the_same_household_is_no_copy():
    spouse = person(99, like=3, given="wxyzwxyz", born="qrstqrst")
    assert linked(REGISTER, REGISTER + spouse) == same(range(30))


def test_where_copies_are_common_a_garbled_one_counts_too():
    garbled = person(99, like=9, given="wxyzwxyz", born="qrstqrst")
    clear = "".join(person(50 + n, like=n) for n in range(6))
    assert ("I00009", "I00099") in linked(REGISTER, REGISTER + clear + garbled)


def test_records_with_other_labels_are_no_copies():
    register = people(range(20), "surname", "phone", "Client")
    twins = ':I00003 rdfs:label "north gate" . :I00020 rdfs:label "harbour office" .'
    repeated, both = people([*range(20), 3], "surname", "phone", "Client"), same([3]) | {("I00003", "I00020")}
    assert linked(register, repeated) >= both
    assert not linked(register, repeated + twins) >= both


@pytest.mark.parametrize(("cardinality", "count"), [("1:1", 30), ("n:1", 30), ("1:n", 33), ("n:m", 33)])
def test_a_stated_cardinality_holds(cardinality, count):
    found = linked(REGISTER, REGISTER + COPIES, {"cardinality": cardinality})
    assert len(found) == count
    assert found >= same(range(30))


@pytest.mark.parametrize(("cardinality", "count"), [(None, 33), ("1:1", 30)])
def test_rematch_keeps_the_cardinality(tmp_path, cardinality, count):
    with storematch.open(tmp_path / "store") as workspace:
        for name, text, namespace in (("a", REGISTER, A), ("b", REGISTER + COPIES, B)):
            (file := tmp_path / f"{name}.ttl").write_text(turtle(text, namespace))
            workspace.load(file, name)
        workspace.match("a", "b", "m", cardinality=cardinality, kinds="individual")
        workspace.accept("m", A + "I00003", B + "I00003")
        workspace.rematch("m")
        assert len(workspace.alignment("m")) == count
