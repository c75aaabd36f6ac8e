cmake_minimum_required(VERSION 3.20)
project(shallow-water CXX)
find_package(Residua REQUIRED)
residua_add_plugin(shallow-water shallow_water.cc)
