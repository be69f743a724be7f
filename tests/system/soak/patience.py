"""Waiting, with a deadline so long that only a fault misses it, however busy the machine is."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from .ledger import Failure

SECONDS = 90


@asynccontextmanager
async def waiting_for(what: str) -> AsyncIterator[None]:
    try:
        async with asyncio.timeout(SECONDS):
            yield
    except TimeoutError:
        raise Failure(f"waited {SECONDS} s for {what}") from None
    except (OSError, EOFError) as error:
        raise Failure(f"while waiting for {what}: {error!r}") from None


async def pause() -> None:
    await asyncio.sleep(0.1)
