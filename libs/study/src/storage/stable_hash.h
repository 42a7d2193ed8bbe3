#pragma once

#include <cstdint>
#include <string_view>

namespace sonde::study {

// FNV-1a, for hashes that a study stores. Unlike std::hash, it is the same in every build.
inline std::uint64_t StableHash(std::string_view bytes) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const unsigned char byte : bytes) hash = (hash ^ byte) * 0x100000001b3;
  return hash;
}

}  // namespace sonde::study
