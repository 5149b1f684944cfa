"""The stores behave alike on disk and in Redis."""

import itertools
import os
import re
import stat
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from types import SimpleNamespace

import diskcache
import pytest

from loadsched_core import InputError
from loadsched_core.machine import MB
from loadsched_dashboard import launcher
from server import link_inventory
from server.backend import open_backend
from server.jobs import board as board_module
from server.jobs.board import Board
from server.jobs.line import Line
from server.jobs.places import Places, own_lock
from server.settings import Settings
from server.storage.contracts import NOBODY, StoreUnavailable, Visitor, new_id
from server.storage.in_redis import connect
from server.storage.links import NoSuchLink, digest
from server.storage.temporary import Expired
from server.visitors import serving
from tests.conftest import ROOT

ANNA, BEN, ELSEWHERE = Visitor("school", "anna"), Visitor("school", "ben"), Visitor("home", "cleo")
NO_PARTS = {"address_percent": 100, "browser_percent": 100}
NOT_IDS = [None, 7, ["a"], "", "../secret", "total", "0" * 32, "0" * 32 + "\n", "\ud800"]


@pytest.fixture
def client(redis):
    with connect(redis.url) as client:
        client.flushall()
        yield client
        client.config_set("maxmemory", 0, "maxmemory-policy", "noeviction")


@pytest.fixture(params=["diskcache", "redis"])
def opened(request, tmp_path):
    url = None
    if request.param == "redis":
        request.getfixturevalue("client")
        url = request.getfixturevalue("redis").url
    where = {"data_dir": tmp_path / "data", **({"redis_url": url} if url else {})}
    return lambda **settings: open_backend(Settings(**where, **settings))


def holds(store, item_id):
    try:
        store.get(item_id)
    except Expired:
        return False
    return True


def test_another_process_reads_the_same_bytes_and_secret(opened):
    first, second = opened(), opened()
    for data in (b"", b"\x00\n\xff", os.urandom(200_000)):
        assert second.temporary.get(first.temporary.put(data)) == data
        assert second.links.get(first.links.create(data, ANNA).id) == data
    assert first.generated_secret() == second.generated_secret()
    assert len(first.generated_secret()) == 64


def test_whatever_is_not_a_known_id_finds_nothing(opened):
    backend = opened()
    link = backend.links.create(b"data", ANNA)
    for item_id in [*NOT_IDS, link.token]:
        with pytest.raises(Expired, match="expired"):
            backend.temporary.get(item_id)
        with pytest.raises(NoSuchLink):
            backend.links.get(item_id)


def test_reading_renews_the_lease(opened):
    store = opened(temporary_hours=1.5 / 3600).temporary
    unread, read = store.put(b"unread"), store.put(b"read")
    for _ in range(8):
        time.sleep(0.2)
        assert holds(store, read)
    assert not holds(store, unread)


def test_a_full_temporary_store_drops_the_least_recently_used_and_no_link(opened):
    backend = opened(temporary_mb=1)
    store, link = backend.temporary, backend.links.create(b"kept", ANNA)
    favourite, items = store.put(bytes(MB // 5)), []
    for _ in range(10):
        items.append(store.put(bytes(MB // 5)))
        time.sleep(0.01)
        assert holds(store, favourite)
    kept = [holds(store, item) for item in items]
    assert kept == sorted(kept)
    assert 1 <= sum(kept) <= 4
    assert backend.links.get(link.id) == b"kept"
    with pytest.raises(InputError, match=r"0\.5 MB.*at most 0\.25 MB"):
        store.put(bytes(MB // 2))


def test_only_its_creator_deletes_a_link_which_makes_room(opened):
    links = opened(links_mb=1, **NO_PARTS).links
    mine, other = links.create(bytes(MB // 2), ANNA), links.create(b"", BEN)
    with pytest.raises(InputError, match="full"):
        links.create(bytes(MB // 2), ANNA)
    for token in [*NOT_IDS, other.token, mine.id]:
        with pytest.raises(InputError, match="Only the browser"):
            links.delete(mine.id, token)
    links.delete(*mine)
    with pytest.raises(NoSuchLink):
        links.get(mine.id)
    assert links.create(bytes(MB // 2), ANNA)


def test_simultaneous_shares_never_overfill(opened):
    links = opened(links_mb=1, **NO_PARTS).links

    def share(_):
        try:
            return len(links.get(links.create(bytes(300_000), ANNA).id))
        except InputError:
            return 0

    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(share, range(16))) == 2 * 300_000  # large links leave a fifth free


def test_a_links_size_and_each_visitors_rate_are_limited(opened):
    links = opened(shares_per_hour=6, max_link_mb=1).links
    with pytest.raises(InputError, match=r"at most 1\sMB"):
        links.create(bytes(MB + 1), ANNA)
    for _ in range(3):
        assert "This browser has reached its limit of 2 links" in filled(links, 1, lambda: ANNA)
    assert "Your network has reached its limit of 6 links" in filled(links, 1, without_cookies)
    assert len(links.items()) == 6
    assert links.create(b"", ELSEWHERE)


def without_cookies():
    return Visitor("school", new_id())


def filled(links, size, visitor):
    """The refusal that ends a run of links."""
    with pytest.raises(InputError) as refusal:
        for _ in range(200):
            links.create(bytes(size), visitor())
    return str(refusal.value).replace("\u00a0", " ")


def test_no_visitor_takes_the_room_of_their_class_or_of_others(opened):
    """The usual store at a 64th of its size, and so links of 10.8 MB and 0.5 MB."""
    links, large, small = opened(links_mb=16).links, int(10.8 * MB / 64), MB // 128
    first = links.create(bytes(large), ANNA)
    refusal = filled(links, large, lambda: ANNA)
    assert "Your links take 691 kB of the 819 kB" in refusal and "Delete more than 45.1 kB" in refusal
    links.delete(*first)
    last = links.create(bytes(large), ANNA)
    with pytest.raises(InputError, match="Your links take"):
        links.create(bytes(large), ANNA, instead_of=last._replace(token=new_id()))
    assert links.create(bytes(large), ANNA, instead_of=last)

    refusal = filled(links, large, without_cookies)
    assert "from your network" in refusal and "Ask whoever" in refusal and "Delete" not in refusal
    assert sum(item.size for item in links.items()) < 16 * MB / 4
    for student in range(60):
        links.create(bytes(small), Visitor("school", str(student)))
    assert links.create(bytes(large), ELSEWHERE)
    assert "store of links is full" in filled(links, 4 * large, lambda: Visitor(new_id(), "own"))
    assert links.create(bytes(small), Visitor("late", "own"))
    assert "holds at most 819 kB" in filled(links, MB, lambda: ELSEWHERE)


@pytest.mark.parametrize("hog", [lambda: ANNA, without_cookies], ids=["one browser", "without cookies"])
@pytest.mark.parametrize("put", ["put", "put_upload"])
def test_whoever_fills_the_temporary_store_makes_way_themselves(opened, hog, put):
    store = opened(temporary_mb=1).temporary
    with serving(BEN):
        result, upload = store.put(bytes(20_000)), store.put_upload(bytes(20_000))
    with serving(ELSEWHERE):
        others = store.put(bytes(100_000)), store.put_upload(bytes(100_000))
    for _ in range(12):
        with serving(hog()):
            latest = getattr(store, put)(bytes(100_000))
    spared = [*others, upload if put == "put" else result, *[result, upload] * (hog() == ANNA)]
    assert all(store.get_upload(each) for each in (*spared, latest))


def test_an_upload_is_no_result_and_pushes_none_out(opened):
    store = opened(temporary_mb=1).temporary
    results = [store.put(bytes(100_000)) for _ in range(5)]
    for _ in range(12):
        with serving(Visitor(new_id(), "own")):
            assert not holds(store, store.put_upload(bytes(100_000)))
    assert all(holds(store, each) for each in results)


def test_the_operator_lists_and_removes_links_of_every_release(
    opened, request, tmp_path, monkeypatch, capsys
):
    def command(*arguments):
        status = launcher.main(["links", *arguments])
        return status, "".join(capsys.readouterr()).replace("\u00a0", " ")

    backend, old_id = opened(), new_id()
    monkeypatch.setattr(link_inventory, "backend", lambda: backend)
    split = (ROOT / "tests/fixtures/links/v2-split.zip").read_bytes()
    ours = [backend.links.create(data, who) for data, who in ((split, ANNA), (b"?", BEN), (split, ELSEWHERE))]
    record = digest(new_id()).encode() + b"\n" + split
    if "client" in request.fixturenames:
        request.getfixturevalue("client").hset(
            "loadsched:links", mapping={digest(old_id): record, "total": 1}
        )
    else:
        (tmp_path / "data" / "links" / f"{digest(old_id)}.link").write_bytes(record)
    assert {item.owner for item in backend.links.items()} == {ANNA, BEN, ELSEWHERE, NOBODY}

    listing = command("list")[1]
    assert "4 links" in listing and "damaged" in listing and old_id not in listing
    old_key = re.search(r"^(\w+) +\d{4}-\d\d-\d\d +1.74 kB +- +- +split +A home on a tariff$", listing, re.M)[
        1
    ]
    assert [command("remove", *each)[0] for each in ([], ["--address="], [old_key, "nonsense"])] == [2] * 3
    assert "Removed 0 links" in command("remove", "--before=2000-01-01")[1]
    assert "Removed 1 link" in command("remove", "--browser=ben")[1]
    assert "Removed 1 link" in command("remove", "--address=school", "--before=2999-01-01")[1]
    assert [backend.links.has(each.id) for each in ours] == [False, False, True]
    assert "Removed 2 links" in command("remove", old_key, f"https://example.org/a/r/{ours[2].id}?b")[1]
    assert backend.links.items() == [] and not list(tmp_path.glob("data/links/*"))


def test_a_counter_on_disk_ends_even_if_its_lease_runs_out_during_a_count(tmp_path, monkeypatch):
    keys, clock = open_backend(Settings(data_dir=tmp_path)).keys, itertools.count(1)
    monkeypatch.setattr(diskcache.core, "time", SimpleNamespace(time=lambda: next(clock)))
    for lease_s in (4.5, 5.5):  # each look at the clock takes a second
        counts = [keys.count(f"for {lease_s} s", lease_s) for _ in range(12)]
        assert 1 < max(counts) <= 1 + lease_s


def test_a_job_that_nobody_asks_about_is_abandoned(opened, monkeypatch):
    monkeypatch.setattr(board_module, "ABANDONED_AFTER_S", 1)
    board, polled, left = Board(opened().keys), new_id(), new_id()
    board.announce(left), board.announce(polled)
    for _ in range(6):
        time.sleep(0.2)
        board.keep_wanted(polled)
    assert (board.is_wanted(polled), board.is_wanted(left)) == (True, False)


def test_a_cancel_that_overtakes_its_job_stands(opened):
    board, job_id = Board(opened().keys), new_id()
    board.withdraw(job_id)
    board.announce(job_id)
    assert not board.is_wanted(job_id)


def test_each_waiting_job_is_taken_once_and_visitors_alternate(opened):
    backend = opened()
    line = Line(backend.waiting_jobs, backend.keys)
    for number, visitor in enumerate("aaabbc"):
        line.join(line.turn_of(f"{number}", visitor, is_long=True), visitor.encode())
    entries = line.entries()
    assert "".join(entry.visitor for entry in entries) == "abcaba"
    with ThreadPoolExecutor(4) as pool:
        taken = list(pool.map(line.take, sorted(entries * 4)))
    assert b"".join(filter(None, taken)) == b"abcaba"
    assert line.entries() == []


def test_a_visitors_further_long_jobs_leave_a_place_for_another(opened):
    places = Places(4, own_lock, Board(opened().keys))
    with ExitStack() as held:
        assert [places.take_long(visitor, held) for visitor in "aaabc"] == [True, True, False, True, False]
    with ExitStack() as held:
        assert [places.take_long(visitor, held) for visitor in "cbad"] == [True, True, True, False]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no modes")
def test_the_data_folder_and_secret_are_private(tmp_path):
    tmp_path.chmod(0o755)
    open_backend(Settings(data_dir=tmp_path)).generated_secret()
    assert stat.S_IMODE(tmp_path.stat().st_mode) == 0o700
    assert stat.S_IMODE((tmp_path / "secret").stat().st_mode) == 0o600


def test_an_unusable_data_folder_names_the_setting(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="LOADSCHED_DATA_DIR"):
        open_backend(Settings(data_dir=tmp_path / "file"))


def test_a_pickle_in_the_cache_is_not_opened(tmp_path):
    store, item_id = open_backend(Settings(data_dir=tmp_path)).temporary, new_id()
    with diskcache.Cache(tmp_path / "temporary") as cache:
        cache.set(item_id, {"a dict": "is pickled"})
    assert not holds(store, item_id)


def test_a_full_disk_leaves_no_half_link(tmp_path, monkeypatch):
    def no_space(_):
        raise OSError(28, "No space left on device")

    links = open_backend(Settings(data_dir=tmp_path)).links
    monkeypatch.setattr(os, "fsync", no_space)
    with pytest.raises(StoreUnavailable, match="full"):
        links.create(b"data", ANNA)
    assert list((tmp_path / "links").iterdir()) == []


def test_a_full_redis_refuses_and_keeps_its_links(redis, client):
    backend = open_backend(Settings(redis_url=redis.url))
    link = backend.links.create(b"kept", ANNA)
    client.config_set("maxmemory", 1)
    with pytest.raises(StoreUnavailable, match="full"):
        backend.links.create(b"more", ANNA)
    assert backend.links.get(link.id) == b"kept"


def test_a_redis_that_evicts_anything_takes_no_links(redis, client):
    client.config_set("maxmemory", 100 * MB, "maxmemory-policy", "allkeys-lru")
    with pytest.raises(StoreUnavailable, match="could lose a link"):
        open_backend(Settings(redis_url=redis.url)).links.create(b"data", ANNA)
