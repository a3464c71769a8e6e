#include "server/api/auth/tls.h"

#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include "base/text.h"
#include "base/text_file.h"

namespace dotlight::api {
namespace {

[[noreturn]] void RefusePem(const std::filesystem::path& path, std::string_view cause) {
  ERR_clear_error();
  Refuse("cannot use {} for TLS: {}", Escape(path.string(), 200), cause);
}

std::string ReadPem(const std::filesystem::path& path) {
  try {
    return ReadTextFile(path);
  } catch (const std::invalid_argument& refusal) {
    RefusePem(path, refusal.what());
  }
}

std::unique_ptr<BIO, int (*)(BIO*)> MemoryBio(const std::string& text) {
  return {BIO_new_mem_buf(text.data(), static_cast<int>(text.size())), BIO_free};
}

/// Refuses to supply a passphrase. OpenSSL's default callback would ask for one at the terminal.
int NoPassphrase(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*data*/) { return -1; }

}  // namespace

Tls::Tls(const config::Tls& files)
    : certificate_(ReadPem(files.certificate)),
      key_(ReadPem(files.key)),
      context_(SSL_CTX_new(TLS_server_method()), SSL_CTX_free) {
  SSL_CTX_set_min_proto_version(context(), TLS1_2_VERSION);

  const auto chain = MemoryBio(certificate_);
  const auto next = [&] {
    return std::unique_ptr<X509, void (*)(X509*)>(
        PEM_read_bio_X509(chain.get(), nullptr, NoPassphrase, nullptr), X509_free);
  };
  const auto leaf = next();
  if (!leaf) RefusePem(files.certificate, "it holds no certificate in PEM");
  if (SSL_CTX_use_certificate(context(), leaf.get()) != 1)
    RefusePem(files.certificate, "its key or its signature is too weak");
  while (const auto issuer = next()) SSL_CTX_add1_chain_cert(context(), issuer.get());

  const std::unique_ptr<EVP_PKEY, void (*)(EVP_PKEY*)> key(
      PEM_read_bio_PrivateKey(MemoryBio(key_).get(), nullptr, NoPassphrase, nullptr),
      EVP_PKEY_free);
  if (!key) RefusePem(files.key, "it holds no private key in PEM, or the key has a passphrase");
  if (X509_check_private_key(leaf.get(), key.get()) != 1 ||
      SSL_CTX_use_PrivateKey(context(), key.get()) != 1) {
    RefusePem(files.key, "it is not the key of the certificate");
  }
  ERR_clear_error();
}

bool Tls::Covers(const std::string& host) const {
  X509* leaf = SSL_CTX_get0_certificate(context());
  // OpenSSL would match a name that starts with a dot against all of its subdomains.
  return !host.starts_with('.') &&
         (X509_check_host(leaf, host.data(), host.size(), 0, nullptr) == 1 ||
          X509_check_ip_asc(leaf, host.c_str(), 0) == 1);
}

}  // namespace dotlight::api
