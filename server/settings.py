"""The operator's settings, each read from an environment variable."""

from __future__ import annotations

import functools
import multiprocessing
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Literal

import platformdirs
from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator

from loadsched_core.errors import InputError
from loadsched_core.machine import memory_mb
from server.memory import jobs_that_fit

_CAN_FORK = "forkserver" in multiprocessing.get_all_start_methods()


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    data_dir: Path = Field(default_factory=lambda: platformdirs.user_data_path("loadsched", appauthor=False))
    redis_url: str | None = None
    redis_ca: str | None = None
    secret_key: str | None = Field(None, min_length=16)
    path_prefix: str = "/"
    proxies: int = Field(0, ge=0)
    max_request_mb: float = Field(72, gt=0)  # a 50 MB upload is 67 MB in base64
    max_jobs: int = Field(default_factory=lambda: jobs_that_fit(memory_mb()), ge=1, le=64)
    max_waiting_jobs: int = Field(500, ge=1)
    job_timeout_s: float = Field(600, gt=0)
    start_method: Literal["forkserver", "spawn"] = "forkserver" if _CAN_FORK else "spawn"
    temporary_mb: float = Field(1024, gt=0)
    temporary_hours: float = Field(24, gt=0)
    links_mb: float = Field(1024, gt=0)
    max_link_mb: float = Field(32, gt=0)
    address_percent: float = Field(25, gt=0, le=100)
    browser_percent: float = Field(5, gt=0, le=100)
    shares_per_hour: int = Field(300, ge=1)

    @field_validator("data_dir")
    @classmethod
    def _absolute(cls, folder: Path) -> Path:
        return folder.expanduser().absolute()

    @field_validator("redis_url")
    @classmethod
    def _names_a_host(cls, url: str) -> str:
        if not re.match(r"rediss?://([^/]*@)?[^/:@?][^/@]*(/|$)", url):
            raise ValueError("write it like redis://host:6379/0, or rediss:// for TLS")
        return url

    @field_validator("redis_ca")
    @classmethod
    def _names_a_file(cls, trusted: str) -> str:
        if trusted != "any" and not Path(trusted).is_file():
            raise ValueError("name the file of the certificate to trust, or write `any`")
        return trusted

    @field_validator("path_prefix")
    @classmethod
    def _between_slashes(cls, prefix: str) -> str:
        parts = [part for part in prefix.split("/") if part]
        if not all(re.fullmatch(r"[\w~-][\w.~-]*", part, re.ASCII) for part in parts):
            raise ValueError("write it like /scheduler/, in letters, digits and hyphens")
        return "/".join(["", *parts, ""])


def variable_name(setting: str) -> str:
    """The environment variable that holds a setting. Hosting platforms fill in REDIS_URL themselves."""
    return "REDIS_URL" if setting == "redis_url" else f"LOADSCHED_{setting.upper()}"


def read_settings(environment: Mapping[str, str]) -> Settings:
    given = {name: environment.get(variable_name(name), "").strip() for name in Settings.model_fields}
    try:
        return Settings.model_validate({name: text for name, text in given.items() if text})
    except ValidationError as error:
        # Values stay out of the message and its traceback: some hold passwords.
        problems = [
            f"{variable_name(str(each['loc'][0]))}: {each['msg'].removeprefix('Value error, ')}."
            for each in error.errors()
        ]
        raise InputError(*problems) from None


@functools.cache
def settings() -> Settings:
    return read_settings(os.environ)
