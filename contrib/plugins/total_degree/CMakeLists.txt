cmake_minimum_required(VERSION 3.20)
project(total-degree CXX)
find_package(Residua REQUIRED)
residua_add_plugin(total-degree total_degree.cc METHOD)
