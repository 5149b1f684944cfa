"""Starts and polls a background job over HTTP, request for request as a browser does."""

import json
import re
import secrets
import time

from loadsched_core import drafts
from tests.processes import http

_CONFIG = re.compile(r'<script id="_dash-config" type="application/json">(.*?)</script>', re.DOTALL)


def draft_of(scenario):
    """With its series inline, so that it needs no store on this side."""
    return drafts.draft_of(scenario, lambda series: {"inline": series})


def callback_body(callbacks, component, value, prop="data", state=None):
    """A request for the server's callback that reads this property. `state` has its other values, by id."""
    written = {"id": component, "property": prop}
    [wiring] = [it for it in callbacks if it["inputs"] == [written] and not it["clientside_function"]]
    names = (each.split(".") for each in wiring["output"].strip(".").split("..."))
    outputs = [{"id": name, "property": part} for name, part in names]
    return {
        "output": wiring["output"],
        "outputs": outputs if wiring["output"].startswith("..") else outputs[0],
        "inputs": [{**written, "value": value}],
        "state": [{**each, "value": (state or {}).get(each["id"])} for each in wiring["state"]],
        "changedPropIds": [f"{component}.{prop}"],
    }


class Job:
    def __init__(self, visitor, request):
        self.visitor = visitor
        self.id = secrets.token_hex(16)
        handles = visitor.call({"id": self.id, "request": request}).json()
        self.handles = {name: handles[name] for name in ("cacheKey", "job")}

    def poll(self):
        """The latest news: progress, or the final "outcome" or "message"."""
        time.sleep(self.visitor.pause_s)
        ids, answer = self.visitor.ids, self.visitor.call(None, **self.handles).json()
        if "response" in answer:
            return answer["response"][ids.reply]["data"]
        return answer["progress"][f"{ids.progress}.data"]

    def until(self, text=None, timeout_s=90):
        """Poll up to the final news, or up to progress that starts with `text`."""
        deadline = time.monotonic() + timeout_s
        while "text" in (news := self.poll()) and not (text and news["text"].startswith(text)):
            if time.monotonic() > deadline:
                raise TimeoutError(f"the job hangs at {news}")
        assert text is None or "text" in news, news
        return news

    def cancel(self):
        self.visitor.session.post(f"{self.visitor.url}/jobs/{self.id}/stop", timeout=30).raise_for_status()


class Visitor:
    """One load of the page, and the job with these `JobIds` on it."""

    def __init__(self, url, ids):
        self.url = url
        self.ids = ids
        self.session = http()
        self.page = self.session.get(f"{url}/", timeout=30).text
        self.end_id = json.loads(_CONFIG.search(self.page)[1])["end_id"]
        self.callbacks = self.session.get(f"{url}/_dash-dependencies", timeout=30).json()
        [job] = [each for each in self.callbacks if each["output"] == f"{self.ids.reply}.data"]
        self.pause_s = job["background"]["interval"] / 1000

    def start(self, request):
        return Job(self, request)

    def run(self, request):
        return self.start(request).until()

    def call(self, ticket, **query):
        return self._post(callback_body(self.callbacks, self.ids.ticket, ticket), **query)

    def write(self, store, data, prop="data"):
        """What the ordinary callback that reads this store answers, with its other arguments empty."""
        return self._post(callback_body(self.callbacks, store, data, prop)).json()["response"]

    def _post(self, body, **query):
        url = f"{self.url}/_dash-update-component"
        response = self.session.post(url, params={"endId": self.end_id, **query}, json=body, timeout=30)
        response.raise_for_status()
        return response

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.session.close()
