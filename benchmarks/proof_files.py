"""Which products get a proof file, how large it is, and how long `verify` takes beside `certify`.

Each argument is a spec or a benchmark file, or `FILE@CYCLE`.
"""

from __future__ import annotations

import argparse
import tempfile
import time
from collections import Counter
from pathlib import Path

import asmdsl


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("specs", nargs="+")
    parser.add_argument(
        "--seconds", type=float, default=10, help="for `certify`, and again for the file"
    )
    args, totals, slowest = parser.parse_args(), Counter[str](), 0.0
    print("| Spec | Certify, s | Writing, s | Verify, s | kB | Verified |")
    with tempfile.TemporaryDirectory() as folder:
        proof = Path(folder) / "proof"
        for given in args.specs:
            spec, _, cycle = given.partition("@")
            certificate = asmdsl.certify(spec, cycle=cycle or None, time_limit=args.seconds)
            if certificate.plan is None:
                continue
            begun = time.perf_counter()
            asmdsl.save_proof(certificate, proof, time_limit=args.seconds)
            written = time.perf_counter()
            result = asmdsl.verify(spec, proof)
            seconds = time.perf_counter() - written
            if result.diagnostics:
                raise SystemExit(f"{given}: {result.diagnostics[0].message}")
            totals.update(["plans", *result.verified])
            slowest = max(slowest, seconds)
            print(
                f"| {Path(given).name} | {certificate.seconds:.1f} | {written - begun:.1f} | "
                f"{seconds:.1f} | {proof.stat().st_size // 1000} | {' '.join(result.verified)} |",
                flush=True,
            )
    print(f"{dict(totals)}; the slowest `verify` took {slowest:.1f} s")


if __name__ == "__main__":
    main()
