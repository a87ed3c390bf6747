#!/bin/sh
# Stands in for an archiver while types are checked. For Windows, its output must exist.
for word; do
  case $word in -out:*) : >"${word#-out:}" ;; esac
done
