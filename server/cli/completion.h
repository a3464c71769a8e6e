#pragma once

#include <span>

#include "server/cli/arguments.h"

/// Helps with commands that are half typed, or mistyped.
namespace dotlight::cli {

/// Prints, one on each line, what may follow `words` on the command line. Names are asked of the
/// daemon, and are left out if it does not answer.
void PrintCompletions(const CLI::App& app, Client& client, std::span<char* const> words);

/// Throws `std::invalid_argument` with a suggestion, if the parser has met a word that is no
/// command.
void RefuseUnknownCommand(const CLI::App& app);

}  // namespace dotlight::cli
