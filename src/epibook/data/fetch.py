"""Download the pinned files. This is the only code that uses the network."""

import logging
from collections.abc import Callable, Iterable

import pooch
import requests

from epibook.data.sources import Source, folder
from epibook.errors import EpibookError

TIMEOUT_SECONDS = 30


def fetch(wanted: Iterable[Source], say: Callable[[str], None] = print) -> None:
    """Get each file that is absent or damaged; one failure does not stop the others."""
    pooch.get_logger().setLevel(logging.WARNING)
    failures = []
    for source in wanted:
        if source.path.is_file() and source.is_intact():
            say(f"verified    {source.name}")
        elif problem := _download(source):
            say(f"FAILED      {source.name}")
            failures.append(f"{source.name}: {problem}\n  It comes from {source.url}")
        else:
            say(f"downloaded  {source.name}")
    if failures:
        raise EpibookError(
            "\n".join(failures)
            + f"\n{len(failures)} file(s) could not be fetched, and no part of them was kept. "
            "Run `epibook fetch` again, or download them yourself and put them under these names "
            f"in {folder()}. The book builds without them, from its stored outputs."
        )
    say(f"All pinned files are in {folder()}")


def _download(source: Source) -> str | None:
    """Return what went wrong, if anything. Pooch moves a file into place only once it is verified."""
    damaged = "the copy on disk has the wrong SHA-256, and " if source.path.is_file() else ""
    try:
        pooch.retrieve(
            source.url,
            known_hash=f"sha256:{source.sha256}",
            fname=source.path.name,
            path=source.path.parent,
            downloader=pooch.HTTPDownloader(timeout=TIMEOUT_SECONDS),
        )
    except requests.HTTPError as error:
        status = "an error" if error.response is None else error.response.status_code
        return f"{damaged}the server answered {status}; the file may have moved."
    except requests.RequestException:
        return f"{damaged}the connection failed; check your network or proxy."
    except ValueError:
        return f"{damaged}the download has the wrong SHA-256; it is corrupt or has changed."
    except OSError as error:
        return f"{damaged}{source.path.parent} cannot be written ({error}); set EPIBOOK_DATA elsewhere."
    return None
