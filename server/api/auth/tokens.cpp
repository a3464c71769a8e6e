#include "server/api/auth/tokens.h"

#include <fmt/ranges.h>
#include <google/protobuf/descriptor.pb.h>
#include <openssl/crypto.h>
#include <openssl/rand.h>
#include <openssl/sha.h>
#include <spdlog/spdlog.h>

#include <array>

#include "base/durable_file.h"
#include "base/text_file.h"
#include "dotlight/v1/controller.pb.h"
#include "server/common/api_error.h"
#include "server/common/state_folder.h"

namespace dotlight::api {
namespace {

namespace fs = std::filesystem;

/// Returns a random token. Its prefix is the version of the format, and lets a secret scanner
/// recognise a leaked token.
std::string NewToken() {
  std::array<unsigned char, 16> random{};
  if (RAND_bytes(random.data(), random.size()) != 1) Refuse("there is no source of randomness");
  return fmt::format("dl1_{:02x}", fmt::join(random, ""));
}

/// Returns the token in a file, or an empty text if the file holds something else.
std::string ReadToken(const fs::path& path) {
  constexpr std::size_t kMaxBytes = 1024;
  if (!fs::is_regular_file(path) || fs::file_size(path) > kMaxBytes) return {};
  std::string token(Trim(ReadTextFile(path, kMaxBytes)));
  // A token may hold only characters that a browser can put in the name of a WebSocket protocol.
  const auto plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '_' || letter == '-' || letter == '.';
  };
  return token.size() >= 16 && std::ranges::all_of(token, plain) ? token : "";
}

std::string OpenToken(const fs::path& path, const std::string& previous, TokenReport& report) try {
  if (fs::exists(path)) {
    constexpr fs::perms kShared = fs::perms::group_all | fs::perms::others_all;
    if ((fs::status(path).permissions() & kShared) != fs::perms::none) {
      fs::permissions(path, kShared, fs::perm_options::remove);
      spdlog::warn("{} was open to other users, and is now private", path.string());
    }
    if (std::string token = ReadToken(path); !token.empty()) return token;
    report.replaced.push_back(fmt::format(
        "{} was damaged, so there is a new token, which 'dotlight token' prints. A token has 16 or "
        "more letters, digits, '_', '-' or '.'. The old file is kept as {}",
        path.string(), StateFolder::SetAside(path).filename().string()));
  }
  std::string token = NewToken();
  WriteDurably(path, token + "\n", 0600);
  return token;
} catch (const std::exception& failure) {
  const auto* error = dynamic_cast<const std::system_error*>(&failure);
  report.failed.push_back(
      fmt::format("cannot keep a token in {}: {}; --state-dir names another folder", path.string(),
                  error != nullptr ? error->code().message() : failure.what()));
  return previous;
}

/// Compares hashes, so that the time taken reveals nothing about the secret, not even its length.
bool Matches(std::string_view given, std::string_view secret) {
  const auto hash = [](std::string_view text) {
    std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
    SHA256(reinterpret_cast<const unsigned char*>(text.data()), text.size(), digest.data());
    return digest;
  };
  return !secret.empty() &&
         CRYPTO_memcmp(hash(given).data(), hash(secret).data(), SHA256_DIGEST_LENGTH) == 0;
}

}  // namespace

Tokens::Tokens(const fs::path& folder, bool trust_loopback, const Tokens* previous,
               TokenReport& report)
    : owner_(
          OpenToken(folder / kOwnerTokenFile, previous != nullptr ? previous->owner_ : "", report)),
      reader_(OpenToken(folder / kReaderTokenFile, previous != nullptr ? previous->reader_ : "",
                        report)),
      trust_loopback_(trust_loopback) {}

Role Tokens::Authenticate(std::string_view authorization, bool on_loopback) const {
  if (authorization.empty() && on_loopback && trust_loopback_) return Role::kOwner;
  constexpr std::string_view kScheme = "bearer ";
  if (Lowercase(authorization.substr(0, kScheme.size())) != kScheme) {
    Refuse(ErrorCode::kUnauthenticated,
           "this needs 'Authorization: Bearer TOKEN'; on the daemon's host, 'dotlight "
           "token' prints one");
  }
  const std::string_view token = Trim(authorization.substr(kScheme.size()));
  const bool owner = Matches(token, owner_);
  // If someone has made the two tokens the same, the caller gets the role with fewer rights.
  if (Matches(token, reader_)) return Role::kReader;
  if (owner) return Role::kOwner;
  Refuse(ErrorCode::kUnauthenticated, "the token is not this daemon's");
}

void CheckPermission(Role role, std::string_view method) {
  if (role == Role::kOwner) return;
  const auto* service = v1::GetStatusRequest::descriptor()->file()->service(0);
  const auto* declared = service->FindMethodByName(std::string(method));
  if (declared != nullptr &&
      declared->options().idempotency_level() == google::protobuf::MethodOptions::NO_SIDE_EFFECTS) {
    return;
  }
  Refuse(ErrorCode::kPermissionDenied, "a read-only token is not good for {}", method);
}

}  // namespace dotlight::api
