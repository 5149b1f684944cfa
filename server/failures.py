"""Failures that are not the user's: logged in full, and shown as a sentence with the log entry's id."""

from __future__ import annotations

import logging
import secrets
import traceback

from loadsched_core.errors import InputError

log = logging.getLogger("loadsched")

UNEXPECTED = "Something went wrong on the server. Your inputs are kept: please try again."


def report(message: str, detail: str) -> str:
    """Log a failure, and return `message` with the id under which the operator finds it."""
    failure_id = secrets.token_hex(4)
    log.error("Failure %s: %s\n%s", failure_id, message, detail)
    return f"{message} (Error id {failure_id})"


def explain(error: BaseException) -> str:
    """What to tell the user about an exception. Only an `InputError` is written for them."""
    if isinstance(error, InputError):
        return str(error)
    return report(UNEXPECTED, "".join(traceback.format_exception(error)))


def start_logging() -> None:
    """Write warnings and failures to standard error, unless logging is already set up."""
    logging.basicConfig(format="%(asctime)s [%(process)d] %(levelname)s %(message)s")
