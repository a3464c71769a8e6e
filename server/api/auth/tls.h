#pragma once

#include <openssl/types.h>

#include <memory>
#include <string>

#include "config/config.h"

namespace dotlight::api {

/// A certificate and its key, checked. Any thread may call.
class Tls {
 public:
  /// Throws `std::invalid_argument`, worded for the user.
  explicit Tls(const config::Tls& files);

  // In PEM.
  [[nodiscard]] const std::string& certificate() const { return certificate_; }
  [[nodiscard]] const std::string& key() const { return key_; }

  [[nodiscard]] SSL_CTX* context() const { return context_.get(); }

  /// Whether the certificate is for this name or address.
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
