if(TARGET residua_continuous)
  residua_add_method(time-scheme residua_continuous)
endif()
