#include "checksum.h"

#include <array>

#include <fmt/format.h>
#include <openssl/sha.h>

namespace sonde::repro {

std::string Sha256(std::string_view content) {
  std::array<unsigned char, SHA256_DIGEST_LENGTH> digest{};
  SHA256(reinterpret_cast<const unsigned char*>(content.data()), content.size(), digest.data());
  return fmt::format("{:02x}", fmt::join(digest, ""));
}

}  // namespace sonde::repro
