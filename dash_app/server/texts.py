"""Large files travel once, and then by digest. The server's copy is only a cache: the tab can always send it again."""

import dataclasses
import hashlib
import threading
from collections import OrderedDict
from collections.abc import Iterable
from typing import Any

from dash_app.session import FIELDS, Session
from viz import Study

LARGE_CHARACTERS = 4000
MAX_CACHED_CHARACTERS = 250_000_000
_FILE_FIELDS = [files for files, _ in FIELDS.values()]


class MissingTextError(Exception):
    """The tab must send its files again, as after a restart or to another worker."""


class TextCache:
    """The texts that were used last, up to a total length."""

    def __init__(self, limit: int) -> None:
        self._limit, self._size = limit, 0
        self._texts: OrderedDict[str, str] = OrderedDict()
        # A string remembers its hash, so finding a known text here does not read it.
        self._digests: dict[str, str] = {}
        self._lock = threading.Lock()

    def get(self, digest: str) -> str | None:
        with self._lock:
            if digest in self._texts:
                self._texts.move_to_end(digest)
            return self._texts.get(digest)

    def keep(self, text: str) -> str:
        """The digest is always worked out here, so one tab cannot pass its text off as another's."""
        digest = self._digests.get(text) or hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()
        with self._lock:
            if digest not in self._texts:
                self._texts[digest], self._digests[text] = text, digest
                self._size += len(text)
            self._texts.move_to_end(digest)
            while self._size > self._limit:
                _, oldest = self._texts.popitem(last=False)
                del self._digests[oldest]
                self._size -= len(oldest)
        return digest


cache = TextCache(MAX_CACHED_CHARACTERS)


class Texts:
    """The large texts of one request. `fresh` gathers those that the tab does not have yet."""

    def __init__(self, sent: Iterable[str] = ()) -> None:
        self._sent = {cache.keep(text): text for text in sent}
        self._known = set(self._sent)
        self.fresh: dict[str, str] = {}

    def unpack(self, state: dict[str, Any]) -> dict[str, Any]:
        """The state with each digest replaced by its text."""
        studies = {name: self._unpacked_study(state[name]) for name in ("study", "draft") if state.get(name)}
        return state | studies

    def _unpacked_study(self, stored: Any) -> Any:
        if not isinstance(stored, dict):
            return stored
        names = [name for name in _FILE_FIELDS if isinstance(stored.get(name), list)]
        return stored | {name: [self._unpacked_file(entry) for entry in stored[name]] for name in names}

    def _unpacked_file(self, entry: Any) -> Any:
        if not isinstance(entry, dict) or "digest" not in entry:
            return entry
        text = cache.get(entry["digest"]) or self._sent.get(entry["digest"])
        if text is None:
            raise MissingTextError
        self._known.add(entry["digest"])
        # Joining a single line gives the very same string, which the study's caches then know without reading it.
        return entry | {"lines": [text]}

    def pack(self, session: Session) -> dict[str, Any]:
        """The session's state, with a digest for each large text."""
        state = session.replace(study=Study(), draft=None).to_state()
        draft = self._packed_study(session.draft) if session.draft else None
        return state | {"study": self._packed_study(session.study), "draft": draft}

    def _packed_study(self, study: Study) -> dict[str, Any]:
        emptied = {
            name: tuple(dataclasses.replace(source, text="") for source in getattr(study, name))
            for name in _FILE_FIELDS
        }
        stored = study.replace(**emptied).to_dict()
        for name in _FILE_FIELDS:
            for entry, source in zip(stored[name], getattr(study, name), strict=True):
                if len(source.text) < LARGE_CHARACTERS:
                    entry["lines"] = source.text.split("\n")
                    continue
                del entry["lines"]
                entry["digest"] = cache.keep(source.text)
                if entry["digest"] not in self._known:
                    self.fresh[entry["digest"]] = source.text
        return stored


def texts_of(request: dict[str, Any]) -> Texts:
    return Texts(request.get("texts") or ())
