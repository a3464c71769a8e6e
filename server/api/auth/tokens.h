#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

/// Tokens and roles, which decide who may call which method.
namespace dotlight::api {

enum class Role : std::uint8_t { kReader, kOwner };

inline constexpr std::string_view kOwnerTokenFile = "token";
inline constexpr std::string_view kReaderTokenFile = "token-read-only";

/// The owner's token and the read-only token. Any thread may use them.
class Tokens {
 public:
  /// Reads the two token files in `folder`, and creates any that is missing. If that fails and the
  /// tokens are `needed`, it throws a `std::runtime_error` with a message for the user. If they are
  /// not needed, it logs a warning and continues without the tokens that it could not read.
  Tokens(const std::filesystem::path& folder, bool needed, bool trust_loopback);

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
