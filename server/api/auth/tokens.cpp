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

std::string OpenToken(const fs::path& path) {
  try {
    if (!fs::exists(path)) WriteDurably(path, NewToken() + "\n", 0600);
    constexpr fs::perms kShared = fs::perms::group_all | fs::perms::others_all;
    if ((fs::status(path).permissions() & kShared) != fs::perms::none) {
      fs::permissions(path, kShared, fs::perm_options::remove);
      spdlog::warn("{} was open to other users, and is now private", path.string());
    }
    std::string token(Trim(ReadTextFile(path, 1024)));
    // A token may hold only characters that a browser can put in the name of a WebSocket protocol.
    const auto plain = [](unsigned char letter) {
      return std::isalnum(letter) != 0 || letter == '_' || letter == '-' || letter == '.';
    };
    if (token.size() < 16 || !std::ranges::all_of(token, plain)) {
      Refuse(
          "it must hold 16 or more letters, digits, '_', '-' or '.'; delete it to get a new one");
    }
    return token;
  } catch (const std::system_error& error) {
    throw std::runtime_error(
        fmt::format("cannot keep a token in {}: {}; --state-dir names another folder",
                    path.string(), error.code().message()));
  } catch (const std::invalid_argument& refusal) {
    throw std::runtime_error(fmt::format("{} is no token: {}", path.string(), refusal.what()));
  }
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

Tokens::Tokens(const fs::path& folder, bool needed, bool trust_loopback)
    : trust_loopback_(trust_loopback) {
  try {
    owner_ = OpenToken(folder / kOwnerTokenFile);
    reader_ = OpenToken(folder / kReaderTokenFile);
  } catch (const std::runtime_error& error) {
    if (needed) throw;
    spdlog::warn("{}", error.what());
  }
}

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
