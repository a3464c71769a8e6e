#pragma once

#include <string>

#include "config/parsers/problems.h"

/// Keeps a password out of messages and backups, wherever a mistake in typing has put it.
namespace dotlight::config {

/// Returns a text with a filler in place of each byte that may be part of a login. The text may be
/// broken in any way. Its punctuation stays, so it has the same mistakes in the same places.
std::string Masked(std::string text);

/// Makes the messages about a text safe to show. `masked_problems` are those of its masked form. A
/// message that is the same for both forms cannot hold a secret, and any other is replaced.
void HideSecrets(ProblemList& problems, const ProblemList& masked_problems);

/// Returns whether any error is on a line that has a filler in the `masked` text.
bool HasErrorNearSecret(const ProblemList& problems, const std::string& masked);

/// Returns the text of a good configuration without its password, also if that stands in a comment,
/// in the user's name or in the broker's address. `password` is the one in use.
std::string WithoutSecrets(const std::string& text, const std::string& password = "");

/// Returns an address such as "user:password@broker" without its login.
std::string WithoutLogin(const std::string& host);

}  // namespace dotlight::config
