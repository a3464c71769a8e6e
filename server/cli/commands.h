#pragma once

namespace dotlight::cli {

/// Runs the command that the arguments name. Returns the exit status if that is `--help` or a
/// mistake in them, and else 0 or by throwing.
int RunCommand(int argc, char** argv);

}  // namespace dotlight::cli
