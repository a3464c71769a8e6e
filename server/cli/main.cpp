#include <cerrno>
#include <cstdio>
#include <iostream>
#include <system_error>

#include "base/text.h"
#include "server/cli/commands.h"
#include "server/cli/failure.h"

int main(int argc, char** argv) {
  using dotlight::cli::Exit;
  try {
    const int status = dotlight::cli::RunCommand(argc, argv);
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw std::system_error(errno, std::generic_category(), "cannot write the output");
    return status;
  } catch (const std::exception& error) {
    std::cerr << "dotlight: " << dotlight::EscapeLayoutControls(error.what()) << '\n';
    if (const auto* failure = dynamic_cast<const dotlight::cli::Failure*>(&error))
      return static_cast<int>(failure->exit());
    const bool bad_input = dynamic_cast<const std::invalid_argument*>(&error) != nullptr;
    return static_cast<int>(bad_input ? Exit::kBadInput : Exit::kFailure);
  }
}
