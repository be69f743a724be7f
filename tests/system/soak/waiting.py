"""Waiting with a timeout. It is so long that only a fault exceeds it, even on a busy machine."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from .ledger import Failure

TIMEOUT_SECONDS = 90


@asynccontextmanager
async def waiting_for(what: str) -> AsyncIterator[None]:
    try:
        async with asyncio.timeout(TIMEOUT_SECONDS):
            yield
    except TimeoutError:
        raise Failure(f"waited {TIMEOUT_SECONDS} s for {what}") from None
    except (OSError, EOFError) as error:
        raise Failure(f"while waiting for {what}: {error!r}") from None


async def pause() -> None:
    await asyncio.sleep(0.1)
