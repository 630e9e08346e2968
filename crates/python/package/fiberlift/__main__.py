"""The `fiberlift` command."""

import signal
import sys

from fiberlift import _native


def main() -> None:
    # Python's own handler would only take note of the signal. One that is ignored stays so.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.main(["fiberlift", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
