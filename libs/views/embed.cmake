# Writes report_assets.inc, which holds the style and the script of the report, and D3, as C++ strings.

# Only a project that links sonde::views needs D3, so without it that library alone fails to compile.
if(NOT SONDE_D3_FILE)
  file(CONFIGURE OUTPUT report_assets.inc
       CONTENT "#error \"sonde::views needs D3. On Debian, run: apt-get install node-d3\"\n")
  return()
endif()

function(sonde_read_asset path variable)
  file(READ ${path} content)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
  set(${variable} "${content}" PARENT_SCOPE)
endfunction()

# Appends a module to `script`, after those that it imports, unless it is among `modules` already. The modules
# become one by losing their imports and exports, so their top-level names must differ.
set(page ${CMAKE_CURRENT_SOURCE_DIR}/page)
function(sonde_append_module name)
  if(name IN_LIST modules)
    return()
  endif()
  list(APPEND modules ${name})
  sonde_read_asset(${page}/${name} source)
  string(REGEX MATCHALL " from \"\\./[a-z_]+\\.js" imports "${source}")
  list(TRANSFORM imports REPLACE ".*/" "")
  foreach(imported IN LISTS imports)
    sonde_append_module(${imported})
  endforeach()
  string(REGEX REPLACE "\nimport [^;]*;" "" source "${source}")
  string(REPLACE "\nexport " "\n" source "${source}")
  string(REGEX REPLACE "\n +(\\* [^\n]*)?" "\n" source "${source}") # Indentation and JSDoc only take up room.
  set(script "${script}${source}" PARENT_SCOPE)
  set(modules ${modules} PARENT_SCOPE)
endfunction()
set(modules "")
set(script "")
sonde_append_module(main.js)

sonde_read_asset(${page}/report.css style)
sonde_read_asset(${SONDE_D3_FILE} d3)
sonde_read_asset(${PROJECT_SOURCE_DIR}/third_party/d3-licence.txt d3_licence)
file(CONFIGURE OUTPUT report_assets.inc @ONLY CONTENT [[
constexpr char kStyle[] = R"embedded(@style@)embedded";
constexpr char kScript[] = R"embedded(@script@)embedded";
constexpr char kD3[] = R"embedded(/*
@d3_licence@*/
@d3@)embedded";
]])
