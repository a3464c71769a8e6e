#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

/// Tokens and roles, which decide who may call which method.
namespace dotlight::api {

enum class Role : std::uint8_t { kReader, kOwner };

inline constexpr std::string_view kOwnerTokenFile = "token";
inline constexpr std::string_view kReaderTokenFile = "token-read-only";

/// Sentences that tell the user what has happened to the token files.
struct TokenReport {
  std::vector<std::string> replaced;  ///< The files that were damaged, and have new tokens.
  std::vector<std::string> failed;
};

/// The owner's token and the read-only token. Any thread may use them.
class Tokens {
 public:
  /// Reads the two token files in `folder`. It makes a new token for one that is missing or
  /// damaged. If that fails or a file cannot be read, it keeps the token of `previous`, if there is
  /// one, and otherwise goes without.
  Tokens(const std::filesystem::path& folder, bool trust_loopback, const Tokens* previous,
         TokenReport& report);

  /// Returns the caller's role, or throws `ApiError`. `authorization` is the value of the
  /// Authorization header, or empty.
  [[nodiscard]] Role Authenticate(std::string_view authorization, bool on_loopback) const;

  bool operator==(const Tokens&) const = default;

 private:
  std::string owner_;
  std::string reader_;
  bool trust_loopback_;
};

/// Throws `ApiError` unless the role may call this method of `ControllerService`.
void CheckPermission(Role role, std::string_view method);

}  // namespace dotlight::api
