#include "sonde/core/internal/files.h"

#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <random>
#include <system_error>

#include <fmt/format.h>

#include "sonde/core/errors.h"

namespace sonde {
namespace {

struct CloseFile {
  void operator()(std::FILE* file) const { std::fclose(file); }
};
using File = std::unique_ptr<std::FILE, CloseFile>;

// A null stream is one that has just failed to open.
std::string ReadStream(std::FILE* stream, std::string_view name, std::optional<std::size_t> most_megabytes) {
  std::string content;
  std::array<char, 1 << 16> buffer{};
  while (stream != nullptr && std::feof(stream) == 0 && std::ferror(stream) == 0) {
    content.append(buffer.data(), std::fread(buffer.data(), 1, buffer.size(), stream));
    if (most_megabytes && content.size() > *most_megabytes << 20)
      throw InputError(fmt::format("{} is larger than the limit of {} MB", name, *most_megabytes));
  }
  if (stream == nullptr || std::ferror(stream) != 0)
    throw InputError(fmt::format("cannot read {}: {}", name, std::generic_category().message(errno)));
  return content;
}

}  // namespace

std::string ReadFile(const std::filesystem::path& path, std::optional<std::size_t> most_megabytes) {
  const File file(std::fopen(path.c_str(), "rbe"));
  return ReadStream(file.get(), path.native(), most_megabytes);
}

std::string ReadStandardInput(std::size_t most_megabytes) {
  return ReadStream(stdin, "standard input", most_megabytes);
}

void WriteFileAtomically(const std::filesystem::path& path, std::string_view content) {
  if (path.has_parent_path()) std::filesystem::create_directories(path.parent_path());
  // Machines that share a disk can share a process id, so the name is random.
  const std::string temporary = fmt::format("{}.{:08x}.tmp", path.string(), std::random_device()());
  const File file(std::fopen(temporary.c_str(), "wbxe"));
  const bool written = file && std::fwrite(content.data(), 1, content.size(), file.get()) == content.size() &&
                       std::fflush(file.get()) == 0 && fsync(fileno(file.get())) == 0 &&
                       std::rename(temporary.c_str(), path.c_str()) == 0;
  if (!written) {
    const int reason = errno;
    if (file) std::remove(temporary.c_str());
    throw std::system_error(reason, std::generic_category(), "cannot write " + path.string());
  }
}

}  // namespace sonde
