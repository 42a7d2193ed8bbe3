#include "backend.h"

#include <dlfcn.h>

#include <filesystem>

#include "sonde/core/errors.h"
#include "sonde/neural/availability.h"

namespace sonde::neural {
namespace {

#ifdef SONDE_TORCH_MODULE
constexpr std::string_view kBuiltModule = SONDE_TORCH_MODULE;
#else
constexpr std::string_view kBuiltModule;
#endif

// From the lib folder beside the program's own, or wherever the loader looks, or else where it was built.
void* OpenModule() {
  const std::filesystem::path built = kBuiltModule;
  std::error_code error;
  const std::filesystem::path program = std::filesystem::read_symlink("/proc/self/exe", error);
  const std::filesystem::path beside = program.parent_path().parent_path() / "lib" / built.filename();
  const auto open = [](const std::filesystem::path& path) {
    return dlopen(path.c_str(), RTLD_LAZY | RTLD_LOCAL);
  };
  if (!error && std::filesystem::exists(beside, error)) return open(beside);
  void* module = open(built.filename());
  return module == nullptr && std::filesystem::exists(built, error) ? open(built) : module;
}

const Backend* Load() {
  RequireTorch();
  void* module = OpenModule();
  void* entry = module == nullptr ? nullptr : dlsym(module, "SondeTorchBackend");
  if (entry == nullptr) throw std::runtime_error(std::string("cannot load LibTorch: ") + dlerror());
  return reinterpret_cast<decltype(&SondeTorchBackend)>(entry)();
}

}  // namespace

std::optional<std::string> Unavailable() {
  if (!kBuiltModule.empty()) return std::nullopt;
#ifdef SONDE_IS_WHEEL
  return "the deep kernel and CageBO's autoencoder need LibTorch, which the Python package leaves out; they "
         "are in "
         "the .deb, and in what `make` builds from sonde's sources";
#else
  return "neural networks and autograd need LibTorch, which this build lacks: install libtorch-dev and build "
         "again";
#endif
}

void RequireTorch() {
  if (const std::optional<std::string> reason = Unavailable()) throw InputError(*reason);
}

const Backend& LoadBackend() {
  static const Backend* const backend = Load();
  return *backend;
}

}  // namespace sonde::neural
