extends: colombia-firm-energy
title: Paying wind for firm energy in Colombia, at the long-run spot price
market:
  mean_price: 71
sources:
  market.mean_price: The mean of XM's spot prices of 2000-2017, in dollars of 2014.
