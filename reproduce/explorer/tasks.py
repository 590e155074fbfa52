"""A long job that a button starts, with its progress and a button to stop it."""

from collections.abc import Callable

from cortisync.models.engine.errors import explain

from .background import BackgroundJobs, Result
from .markup import button, html, text
from .sources import Sources
from .worker import Replaced


class Task:
    def __init__(self, sources: Sources) -> None:
        self._jobs, self._sources = BackgroundJobs(), sources
        self.status, self.stop_button = text(), button("Stop")
        self.stop_button.on_click(lambda click: self.stop("Stopped."))
        self.stop()

    async def run(self, title: str, job: Callable[[], Result]) -> Result | None:
        """What `job` returns, or None if it failed or was stopped. `status` then says so."""
        self.stop_button.visible = True
        try:
            self._sources.require_unchanged()
            result = await self._jobs.run(job, lambda doing: self.say(f"{title}. {doing}", "busy"))
        except Replaced:
            return None
        except Exception as error:
            self.stop()
            self.say(explain(error), "refusal")
            return None
        self.stop()
        return result

    def stop(self, why: str = "") -> None:
        """End the job, and if there was one, say `why`."""
        self._jobs.stop()
        self.say(why if self.stop_button.visible else "")
        self.stop_button.visible = False

    def say(self, message: str, kind: str = "done") -> None:
        self.status.object = html("status", message, kind) if message else ""
        self.status.visible = bool(message)
