#pragma once

#include <nanobind/nanobind.h>

#include "sonde/study/trial.h"

// A Value is None, a bool, a str or a float in Python.
namespace nanobind::detail {

template <>
struct type_caster<sonde::study::Value> {
  NB_TYPE_CASTER(sonde::study::Value, const_name("float | str | bool | None"))

  bool from_python(handle source, uint32_t /*flags*/, cleanup_list* /*cleanup*/) noexcept {
    if (source.is_none()) {
      value = nullptr;
    } else if (PyBool_Check(source.ptr())) {
      value = source.ptr() == Py_True;
    } else if (PyUnicode_Check(source.ptr())) {
      Py_ssize_t size = 0;
      const char* text = PyUnicode_AsUTF8AndSize(source.ptr(), &size);
      if (text != nullptr) value = std::string(text, size);
    } else {
      value = PyFloat_AsDouble(source.ptr());
    }
    const bool has_worked = PyErr_Occurred() == nullptr;
    PyErr_Clear();
    return has_worked;
  }

  static handle from_cpp(const Value& source, rv_policy /*policy*/, cleanup_list* /*cleanup*/) noexcept {
    if (source.is_null()) return none().release();
    if (source.is_boolean()) return PyBool_FromLong(long{source.boolean()});
    if (source.is_number()) return PyFloat_FromDouble(source.number());
    return PyUnicode_DecodeUTF8(source.text().data(), std::ssize(source.text()), "replace");
  }
};

}  // namespace nanobind::detail
