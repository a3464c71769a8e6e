#pragma once

#include <openssl/types.h>

#include <memory>
#include <string>

#include "config/config.h"

namespace dotlight::api {

/// A certificate and its private key, which have been checked. Any thread may use it.
class Tls {
 public:
  /// Reads the files. Throws `std::invalid_argument` with a message for the user.
  explicit Tls(const config::Tls& files);

  // The certificate and the key are in PEM format.
  [[nodiscard]] const std::string& certificate() const { return certificate_; }
  [[nodiscard]] const std::string& key() const { return key_; }

  [[nodiscard]] SSL_CTX* context() const { return context_.get(); }

  /// Returns whether the certificate is valid for this name or address.
  [[nodiscard]] bool Covers(const std::string& host) const;

  bool operator==(const Tls& other) const {
    return certificate_ == other.certificate_ && key_ == other.key_;
  }

 private:
  std::string certificate_;
  std::string key_;
  std::shared_ptr<SSL_CTX> context_;
};

}  // namespace dotlight::api
