"""A local worker's process: jobs come on standard input, and outcomes leave on standard output."""

import os
import pickle
import signal
import sys
from contextlib import suppress

from fem.study.local import READY


def serve(scratch: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the study's to answer
    with suppress(EOFError, BrokenPipeError), os.fdopen(os.dup(1), "wb") as pipe:
        os.dup2(2, 1)  # what a library prints must stay out of the pipe
        from fem.study.bench import Bench

        bench = Bench(scratch)
        pipe.write(f"\n{READY}\n".encode())
        while True:
            pipe.flush()
            pickle.dump(bench.solve(pickle.load(sys.stdin.buffer)), pipe)


if __name__ == "__main__":
    serve(sys.argv[1])
