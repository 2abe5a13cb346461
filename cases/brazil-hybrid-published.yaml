# design_points.csv holds the energies and LCOEs that Aquila (2019) prints for nine mixes at each site.
extends: brazil-hybrid
title: Wind and solar mixes at twelve Brazilian sites, as published
description: >-
  The method of Aquila (2019) on its printed design points: Scheffé fits, Normal Boundary Intersection, and the choice by
  entropy over error. Minimum prices come from firmbid's own engine. Money is in reais of 2017.
site_table: null
surface:
  points: {file: brazil-hybrid-published/design_points.csv}
