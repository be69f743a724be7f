"""As much of Modbus RTU as the soak's devices need, sharing no code with takt."""


def with_checksum(data: bytes) -> bytes:
    crc = 0xFFFF
    for byte in data:
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ 0xA001 if crc & 1 else crc >> 1
    return data + crc.to_bytes(2, "little")


def has_valid_checksum(frame: bytes) -> bool:
    return with_checksum(frame[:-2]) == frame


def take_request(received: bytearray) -> bytes | None:
    """Removes the first request, of function 03, 06 or 10, if all of it is there."""
    if len(received) < 8:
        return None

    size = 9 + received[6] if received[1] == 16 else 8
    if len(received) < size:
        return None

    request = bytes(received[:size])
    del received[:size]
    return request
