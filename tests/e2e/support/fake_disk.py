"""A disk that fails on demand, and that knows what a power cut would leave of it."""

import os
import socket
import threading

from support.harness import BUILD

WATCHED = ["etc", "state"]


class FakeDisk:
    """Watches the folders `etc` and `state` in `root`, for programs started with `prefix`.

    It promises only what POSIX does. A file's bytes are safe once the file is synced, and a name is
    safe once its folder is synced. See tests/fake_kernel/disk_preload.cpp.
    """

    def __init__(self, root):
        self.root = root
        library = BUILD / "tests/libdisk_preload.so"
        self.prefix = ["env", f"LD_PRELOAD={library}", f"FAKE_DISK={root}/disk"]
        self._answer = lambda operation, path: 0
        self._held = []  # An open file keeps its inode's number from being used again.
        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._socket.bind(str(root / "disk"))
        self._socket.listen()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def close(self):
        self._socket.shutdown(socket.SHUT_RDWR)
        self._thread.join()
        self._socket.close()
        for descriptor in self._held:
            os.close(descriptor)

    def fail(self, first, error, lasting):
        """Fails the operation with the number `first`, and with `lasting` all later ones too."""
        self.operations = []

        def answer(operation, path):
            self.operations.append(operation)
            number = len(self.operations) - 1
            return error if number == first or (lasting and number > first) else 0

        self._answer = answer

    def mend(self):
        self._answer = lambda operation, path: 0

    def record(self):
        """Starts to add to `remains` what a kill or a power cut would leave at each operation."""
        self.operations, self.remains = [], []
        self._names, self._bytes = self._look()

        def answer(operation, path):
            self.operations.append(operation)
            self.remains += self.remains_now()
            if operation == "sync":
                names, contents = self._look()
                inode = os.stat(path).st_ino
                if inode in names:
                    self._names[inode] = names[inode]
                elif inode in contents:
                    self._bytes[inode] = contents[inode]
            return 0

        self._answer = answer

    def remains_now(self):
        """Returns the trees that may be left, each as the bytes of its files by their paths."""
        names, contents = self._look()
        # These are a kill, and power cuts that keep every new name, none, or those of one folder.
        trees = [self._tree(names, contents), self._tree(names, self._bytes)]
        trees.append(self._tree(self._names, self._bytes))
        for inode in names:
            trees.append(self._tree({**self._names, inode: names[inode]}, self._bytes))
        return trees

    def _look(self):
        names, contents = {}, {}
        for folder in (self.root / top for top in WATCHED):
            for path in [folder, *folder.rglob("*")]:
                self._held.append(os.open(path, os.O_PATH))
                if path.is_dir():
                    names[path.stat().st_ino] = {
                        each.name: (each.inode(), each.is_dir()) for each in os.scandir(path)
                    }
                else:
                    contents[path.stat().st_ino] = path.read_bytes()
        self._release_copies()
        return names, contents

    def _release_copies(self):
        kept = {}
        for descriptor in self._held:
            if kept.setdefault(os.fstat(descriptor).st_ino, descriptor) != descriptor:
                os.close(descriptor)
        self._held = list(kept.values())

    def _tree(self, names, contents):
        files = {}

        def walk(path, folder):
            for name, (inode, is_folder) in names.get(folder, {}).items():
                if is_folder:
                    walk(f"{path}/{name}", inode)
                else:
                    files[f"{path}/{name}"] = contents.get(inode, b"")

        for top in WATCHED:
            walk(top, (self.root / top).stat().st_ino)
        return files

    def _serve(self):
        while True:
            try:
                program, _ = self._socket.accept()
            except OSError:
                return
            with program:
                operation, _, path = program.recv(8192).decode().partition(" ")
                error = self._answer(operation, path) if path != str(self.root / "log") else 0
                try:
                    program.send(bytes([error]))
                except OSError:
                    continue
