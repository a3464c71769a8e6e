#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

/// Who may call what.
namespace dotlight::api {

enum class Role : std::uint8_t { kReader, kOwner };

inline constexpr std::string_view kOwnerTokenFile = "token";
inline constexpr std::string_view kReaderTokenFile = "token-read-only";

/// Any thread may call.
class Tokens {
 public:
  /// Reads the folder's two, and makes any that is missing. If that fails and they are `needed`, it
  /// throws a `std::runtime_error` fit for the user; if not, it logs, and has none.
  Tokens(const std::filesystem::path& folder, bool needed, bool trust_loopback);

  /// `authorization` is the header's value, or empty. Throws `ApiError`.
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
