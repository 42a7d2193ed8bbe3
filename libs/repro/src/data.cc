#include "sonde/repro/internal/data.h"

#include <cstdio>
#include <cstdlib>
#include <memory>

#include <curl/curl.h>
#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "checksum.h"
#include "manifest_text.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/files.h"
#include "sonde/repro/internal/results.h"

namespace sonde::repro {
namespace {

std::string Environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

std::string ChecksumLike(const DataFile& file, std::string_view content) {
  return file.checksum.size() == 40 ? GitBlobId(content) : Sha256(content);
}

std::size_t AppendBytes(char* bytes, std::size_t /*one*/, std::size_t count, void* content) {
  static_cast<std::string*>(content)->append(bytes, count);
  return count;
}

// Gives up after 10 seconds without a connection or below 1 kB/s, and after 5 minutes in all.
std::string Download(const std::string& url) {
  const std::unique_ptr<CURL, void (*)(CURL*)> request(curl_easy_init(), curl_easy_cleanup);
  if (!request) throw std::runtime_error("libcurl did not start");
  std::string content;
  curl_easy_setopt(request.get(), CURLOPT_URL, url.c_str());
  curl_easy_setopt(request.get(), CURLOPT_WRITEFUNCTION, AppendBytes);
  curl_easy_setopt(request.get(), CURLOPT_WRITEDATA, &content);
  curl_easy_setopt(request.get(), CURLOPT_FOLLOWLOCATION, 1L);
  curl_easy_setopt(request.get(), CURLOPT_FAILONERROR, 1L);
  curl_easy_setopt(request.get(), CURLOPT_CONNECTTIMEOUT, 10L);
  curl_easy_setopt(request.get(), CURLOPT_LOW_SPEED_LIMIT, 1000L);
  curl_easy_setopt(request.get(), CURLOPT_LOW_SPEED_TIME, 10L);
  curl_easy_setopt(request.get(), CURLOPT_TIMEOUT, 300L);
  const CURLcode status = curl_easy_perform(request.get());
  if (status != CURLE_OK) throw std::runtime_error(curl_easy_strerror(status));
  return content;
}

// Throws std::runtime_error with the obstacle.
std::filesystem::path DownloadToCache(const DataFile& file, const DataSources& sources) {
  if (file.url.empty()) throw std::runtime_error("it has no public address");
  if (sources.is_offline) throw std::runtime_error("this run is offline");
  if (sources.cache.empty()) throw std::runtime_error("neither XDG_CACHE_HOME nor HOME is set");
  fmt::print(stderr, "Downloading {}\n", file.url);
  const std::string content = Download(file.url);
  if (ChecksumLike(file, content) != file.checksum)
    throw std::runtime_error("what arrived has the wrong checksum");
  WriteFileAtomically(sources.cache / file.name, content);
  return sources.cache / file.name;
}

}  // namespace

Manifest BuiltInManifest() {
  Manifest manifest;
  for (const auto& entry : nlohmann::json::parse(kManifestText)) {
    const DataFile file = {entry.at("name"), entry.at("url"),
                           entry.at(entry.contains("git_blob") ? "git_blob" : "sha256"), entry.at("credit")};
    manifest[file.name] = file;
  }
  return manifest;
}

DataSources UsualDataSources(const std::filesystem::path& chosen, bool is_offline) {
  const std::string offline = Environment("SONDE_OFFLINE");
  DataSources sources = {.is_offline = is_offline || (!offline.empty() && offline != "0")};
  const std::string named = chosen.empty() ? Environment("SONDE_DATA_DIR") : chosen.string();
  if (!named.empty()) {
    if (!std::filesystem::is_directory(named)) {
      throw InputError(fmt::format("{} names '{}', which is not a folder",
                                   chosen.empty() ? "SONDE_DATA_DIR" : "--data", named));
    }
    sources.folders.emplace_back(named);
  }
  sources.folders.emplace_back("../shared/data");
  if (const std::string home = Environment("HOME"); !home.empty()) sources.cache = home + "/.cache/sonde";
  if (const std::string root = Environment("XDG_CACHE_HOME"); !root.empty()) sources.cache = root + "/sonde";
  return sources;
}

std::filesystem::path LocateData(const DataFile& file, const DataSources& sources) {
  std::vector<std::filesystem::path> folders = sources.folders;
  if (!sources.cache.empty()) folders.push_back(sources.cache);
  for (const std::filesystem::path& folder : folders) {
    std::filesystem::path path = folder / file.name;
    if (std::error_code unreachable; !std::filesystem::exists(path, unreachable)) continue;
    const std::string found = ChecksumLike(file, ReadFile(path));
    if (found == file.checksum) return path;
    throw InputError(fmt::format("{} has the wrong checksum: {}, not {}. Remove it, or replace it with {}",
                                 path.string(), found, file.checksum,
                                 file.url.empty() ? "a good copy" : file.url));
  }
  try {
    return DownloadToCache(file, sources);
  } catch (const std::runtime_error& obstacle) {
    throw Unavailable(fmt::format(
        "Skipped: {} was not found, and could not be downloaded{} ({}). Name its folder with --data.",
        file.name, file.url.empty() ? "" : " from " + file.url, obstacle.what()));
  }
}

}  // namespace sonde::repro
