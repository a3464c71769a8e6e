#pragma once

namespace dotlight::cli {

/// Runs the command that the arguments name, and returns the exit status. The status is 0 after
/// success or `--help`, and `Exit::kBadInput` for wrong arguments. A command that fails throws.
int RunCommand(int argc, char** argv);

}  // namespace dotlight::cli
