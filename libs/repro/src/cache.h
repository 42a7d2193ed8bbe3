#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "sonde/repro/internal/data.h"
#include "sonde/repro/internal/results.h"

namespace sonde::repro {

// Spells out all that shapes the trials of an arm. Arms with equal keys share their trials.
std::string ArmKey(const Arm& arm, std::uint64_t seed, const Manifest& manifest,
                   const std::string& code_version);

// As CBOR, which keeps the infinities that JSON's text would lose.
std::string EncodeResult(const TrialResult& result);
TrialResult DecodeResult(const std::string& bytes);

// The file that holds one trial, which starts with a checksum of the trial's key and its result. Processes
// and machines may share a folder of them.
class CacheEntry {
 public:
  CacheEntry(const std::filesystem::path& folder, const Arm& arm, const std::string& arm_key, int number);

  // Nothing if the file is missing or damaged.
  std::optional<TrialResult> Load() const;
  void Store(const TrialResult& result) const;

  const std::filesystem::path& path() const { return path_; }

 private:
  std::string key_;
  std::filesystem::path path_;
};

// A value for Trial::shared that stores in this folder. A thread waits for another that is computing its key.
decltype(Trial::shared) SharedResults(const std::filesystem::path& folder, const std::string& code_version);

}  // namespace sonde::repro
