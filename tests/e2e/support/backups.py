"""Makes, changes and restores backups over HTTP."""

import base64
import io
import json
import zipfile

from support.harness import TIMEOUT_S, call, request

PIECE = 1 << 19


def slow_call(method, **fields):
    """Returns a response or an error. The largest backups take a busy host a minute."""
    path = f"/api/v1/{method}"
    return json.loads(request("POST", path, json.dumps(fields), timeout=10 * TIMEOUT_S).text)


def download(**fields):
    """Returns a backup's bytes and its warnings."""
    first = slow_call("DownloadBackup", **fields)
    data = base64.b64decode(first["data"])
    while len(data) < int(first["size"]):
        piece = call("DownloadBackup", backupId=first["backupId"], offset=len(data))
        data += base64.b64decode(piece["data"])
    return data, first["warnings"]


def try_restore(data, **fields):
    """Returns the last reply, which has a `message` if it is an error."""
    reply = {"uploadId": ""}
    for offset in range(0, len(data), PIECE):
        piece = base64.b64encode(data[offset : offset + PIECE]).decode()
        body = {"size": len(data), "uploadId": reply["uploadId"], "offset": offset, "data": piece}
        reply = slow_call("RestoreBackup", **body, **fields)
        if "message" in reply:
            break
    return reply


def restore(data, **fields):
    """Restores a backup, and returns the warnings as one text."""
    reply = try_restore(data, **fields)
    assert reply.get("done"), reply
    return "\n".join(reply["warnings"])


def unpack(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def pack(entries):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return file.getvalue()
