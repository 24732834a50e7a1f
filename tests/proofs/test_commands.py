"""`certify --proof`, `verify` and `check --proof`."""

import json
import subprocess
import sys

import pytest

import asmdsl
from asmdsl import engine
from tests.support.products import PRODUCTS, ROOT, known_answers
from tests.support.reports import run, written

RELAY = (ROOT / "examples" / "relay.asm").read_text("utf-8")
# By time, three stations would do; but no two of the long tasks fit one.
HALVES = "cycle 10\n" + "".join(f"task t{n} time {6 if n < 4 else 1}\n" for n in range(8))
CHAIN = "cycle 10\ntask a time 4\ntask b time 8 after a\ntask c time 4 after b\n"


def certified(folder, text, *options):
    spec, proof = written(folder, "spec.asm", text), folder / "spec.proof"
    assert run("certify", spec, "--proof", proof, *options).code == 0
    return spec, proof


@pytest.mark.parametrize(
    "known", [row for row in known_answers("optima.csv") if row["file"] == "relay.asm"][::3]
)
def test_the_relay_is_verified_on_the_line_that_certify_was_given(tmp_path, known):
    spec, proof = certified(
        tmp_path, (PRODUCTS / "relay.asm").read_text("utf-8"), "--cycle", known["cycle"]
    )
    done = run("verify", spec, proof, "--json")
    result = json.loads(done.out)
    assert (done.code, result["stations_proven"], result["energy_proven"]) == (0, True, True)
    assert (result["cycle"], result["station_count"]) == (
        int(known["cycle"]),
        int(known["stations"]),
    )


def test_verify_loads_no_solver(tmp_path):
    spec, proof = certified(tmp_path, RELAY, "--cycle", "8")
    script = "import sys; from asmdsl.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, "verify", spec, proof]
    said = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "verified: 7 is the fewest" in said
    assert "not the spec's" in said
    assert not {"numba", "ortools", "asmdsl.planning.evidence"} & set(said.split())


def test_an_edit_passes_while_the_proof_holds_and_else_fails_at_its_line(tmp_path):
    spec, proof = certified(tmp_path, CHAIN)
    spec.write_text(CHAIN.replace("time 8", '"Glue" time 8.5'))
    assert asmdsl.verify(spec, proof).stations_proven
    spec.write_text(CHAIN.replace(" after b", ""))
    done = run("verify", spec, proof)
    assert done.code == 1
    assert "fails for the stations" in done.err and "that put `c` on station 1" in done.err
    assert "spec.asm:4:" in done.err
    spec.write_text(CHAIN.replace("time 8", "time 11"))
    assert [found.code for found in asmdsl.verify(spec, proof).diagnostics][-1] == "failed-proof"


def test_weights_settle_what_the_sum_of_times_does_not(tmp_path):
    spec, proof = certified(tmp_path, HALVES)
    assert json.loads(proof.read_text())["claims"]["stations"]["by"] == "weights"
    assert run("verify", spec, proof).code == 0
    done = run("verify", spec, proof, "--cycle", "12")
    assert (done.code, "allows as few stations as 3" in done.err) == (1, True)
    assert "another question" in run("verify", spec, proof, "--stations", "4").err


def test_a_least_cycle_is_verified(tmp_path):
    spec, proof = certified(tmp_path, CHAIN, "--stations", "2")
    assert "12 s is the shortest" in run("verify", spec, proof).out


def test_what_is_left_out_is_named_and_leaves_a_gap(tmp_path):
    spec, proof = written(tmp_path, "a.asm", CHAIN + "model m share 1\n"), tmp_path / "a.proof"
    assert "leaves out these claims: stations, energy" in run("certify", spec, "--proof", proof).err
    assert run("verify", spec, proof).code == run("check", spec, "--proof", proof).code == 3


def test_check_takes_the_proof_in_place_of_a_search(tmp_path, monkeypatch):
    spec, proof = certified(tmp_path, CHAIN)
    monkeypatch.setattr(engine.asking, "_run", lambda *_: pytest.fail("it searched"))
    spec.write_text(CHAIN + "expect stations <= 3\n")
    assert asmdsl.check(spec, proof=proof) == []
    spec.write_text(CHAIN + "expect stations <= 2\n")
    (found,) = asmdsl.check(spec, proof=proof)
    assert "the fewest possible is 3" in found.message


def test_check_holds_a_proof_to_the_specs_own_line(tmp_path):
    spec, proof = certified(tmp_path, CHAIN, "--cycle", "16")
    assert run("check", spec, "--proof", proof).code == 1
    assert run("check", spec, "--proof", proof, "--cycle", "16").code == 0


def test_what_cannot_be_written_is_refused_before_the_search(tmp_path):
    spec, proof = written(tmp_path, "a.asm", CHAIN), tmp_path / "a.json"
    assert "it is the input" in run("certify", spec, "--proof", spec).err
    assert "both name" in run("certify", spec, "--proof", proof, "-o", proof).err
    assert "subassemblies" in run("certify", ROOT / "examples" / "winch.asm", "--proof", proof).err
    assert (spec.read_text(), proof.exists()) == (CHAIN, False)


def test_a_proof_replaces_no_file_but_a_proof(tmp_path):
    spec, proof = certified(tmp_path, CHAIN)
    other = written(tmp_path, "other.asm", HALVES)
    done = run("certify", spec, "--proof", other)
    assert (done.code, done.out, "is no proof file" in done.err) == (2, "", True)
    certificate = asmdsl.certify(spec)
    with pytest.raises(asmdsl.UsageError, match="is no proof file"):
        asmdsl.save_proof(certificate, other)
    assert other.read_text() == HALVES
    for old in (b"", b"<<<<<<< HEAD\n" + proof.read_bytes(), proof.read_text().encode("utf-16")):
        proof.write_bytes(old)
        asmdsl.save_proof(certificate, proof)
        assert asmdsl.verify(spec, proof).stations_proven


def test_files_that_are_mixed_up_are_named_for_what_they_are(tmp_path):
    spec, proof = certified(tmp_path, CHAIN)
    assert "this is a proof file, not a spec" in run("verify", proof, spec).err
    assert run("solve", spec, "-o", tmp_path / "plan.xlsx").code == 0
    assert "this is not a proof file" in run("verify", spec, tmp_path / "plan.xlsx").err


def test_no_damage_to_a_file_gives_a_traceback(tmp_path):
    def places(node):
        for key in list(node if isinstance(node, dict) else range(len(node))):
            yield node, key
            if isinstance(node[key], dict | list):
                yield from places(node[key])

    for text in (CHAIN, HALVES):
        spec, proof = certified(tmp_path, text)
        content, product = json.loads(proof.read_text()), asmdsl.load(spec)
        for node, key in list(places(content))[:45]:
            kept = node[key]
            for node[key] in (None, True, -1, 10**30, 1.5, "\ud800", [[]], {"x": 1}):
                proof.write_text(json.dumps(content))
                assert asmdsl.verify(product, proof).diagnostics, (key, node[key])
            node[key] = kept
    later = json.dumps({**content, "version": 2})
    for damaged, said in (
        ("", "not a proof"),
        ('{"format": "asmdsl proof", "plan": ' + "[" * 10**5, "too deeply"),
        (json.dumps(content)[:90], "cut short"),
        ('{"stations": [{"steps": ["a"]}]}', "check --plan"),
        ("9" * 5000, "not a proof"),
        (later, "later version"),
    ):
        proof.write_text(damaged)
        done = run("verify", spec, proof)
        assert (done.code, said in done.err) == (1, True)
