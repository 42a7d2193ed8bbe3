#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace sonde::repro {

struct DataFile {
  std::string name;
  // Empty for a file that has no public address.
  std::string url;
  // SHA-256 or, for a file of which only that is known, its 40-digit git blob id.
  std::string checksum;
  std::string credit;
};

using Manifest = std::map<std::string, DataFile>;

// third_party/data-manifest.json, as it was when the program was built.
Manifest BuiltInManifest();

struct DataSources {
  // Looked in first, in this order.
  std::vector<std::filesystem::path> folders;
  // Looked in last, and takes downloads. Empty if the user has none.
  std::filesystem::path cache;
  bool is_offline = false;
};

// `chosen` or else SONDE_DATA_DIR, then ../shared/data, then the user's cache. SONDE_OFFLINE also forbids
// downloads. Throws InputError if the folder that the user names does not exist.
DataSources UsualDataSources(const std::filesystem::path& chosen, bool is_offline);

// Throws InputError if the first copy found has the wrong checksum, and Unavailable, with the file's name and
// URL, if there is none to be had.
std::filesystem::path LocateData(const DataFile& file, const DataSources& sources);

}  // namespace sonde::repro
