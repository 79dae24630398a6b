# What each sample must be read as, with the settings that it needs. `next` are the two dates that follow.
filled_month.csv:
  settings: {gaps: interpolate}
  rows: 40
  values: [199.1, 265.38]
  dates: ['2021-01-01', '2024-04-01']
  next: ['2024-05-01', '2024-06-01']
  season: 12
filled_workday.csv:
  settings: {gaps: previous}
  rows: 45
  values: [201.69, 241.68]
  dates: ['2025-01-06', '2025-03-07']
  next: ['2025-03-10', '2025-03-11']
  season: 5
zone_days.csv:
  settings: {gaps: drop}
  rows: 45
  values: [197.24, 241.36]
  dates: ['2025-02-03', '2025-04-04']
  next: ['2025-04-07', '2025-04-08']
  season: 5
zone_hours.csv:
  rows: 60
  values: [193.83, 286.73]
  dates: ['2025-06-02 08:00:00+05:30', '2025-06-04 19:00:00+05:30']
  next: ['2025-06-04 20:00:00+05:30', '2025-06-04 21:00:00+05:30']
  season: 24
number_header.csv:
  rows: 36
  values: [200.38, 238.14]
  dates: ['2020-01-01', '2022-12-01']
  next: ['2023-01-01', '2023-02-01']
  season: 12
id_as_number.csv:
  settings: {id: '1.10'}
  rows: 30
  values: [195.4, 247.68]
  dates: ['2021-01-01', '2023-06-01']
  next: ['2023-07-01', '2023-08-01']
newest_first.csv:
  settings: {target: close}
  rows: 45
  values: [201.97, 242.26]
  dates: ['2025-01-06', '2025-03-07']
  next: ['2025-03-10', '2025-03-11']
last_rows_dropped.csv:
  rows: 38
  values: [197.84, 256.75]
  dates: ['2021-01-01', '2024-02-01']
  next: ['2024-03-01', '2024-04-01']
false_day_numbers.csv:
  settings: {gaps: interpolate}
  rows: 40
  values: [199.06, 234.24]
  dates: ['2012-01-01', '2021-10-01']
  next: ['2022-01-01', '2022-04-01']
code_as_counter.csv:
  settings: {gaps: interpolate}
  rows: 70
  values: [200.52, 271.55]
  dates: ['2022-07-04', '2023-10-30']
  next: ['2023-11-06', '2023-11-13']
short_year_first.csv:
  settings: {gaps: drop}
  rows: 70
  values: [198.48, 275.5]
  dates: ['2021-01-01', '2021-03-11']
  next: ['2021-03-12', '2021-03-13']
missing_code.csv:
  settings: {gaps: interpolate}
  rows: 39
  values: [418.96, 535.63]
  dates: ['2021-02-01', '2024-04-01']
  next: ['2024-05-01', '2024-06-01']
false_clock.csv:
  rows: 45
  values: [202.46, 240.04]
dot_thousands.tsv:
  settings: {decimal: comma}
  rows: 36
  values: [4982.0, 5930.0]
  dates: ['2021-01-01', '2023-12-01']
  next: ['2024-01-01', '2024-02-01']
future_rows.csv:
  settings: {target: y, gaps: previous}
  rows: 36
  values: [198.66, 234.76]
  dates: ['2021-01-01', '2023-12-01']
  next: ['2024-01-01', '2024-02-01']
comment_header.txt:
  settings: {target: flow}
  rows: 40
  values: [198.06, 272.86]
other_week.csv:
  settings: {gaps: drop}
  rows: 54
  values: [200.07, 256.21]
  dates: ['2025-01-06', '2025-03-08']
  next: ['2025-03-10', '2025-03-11']
  season: 6
working_month.csv:
  rows: 38
  values: [194.67, 258.84]
  dates: ['2021-01-01', '2024-02-01']
  next: ['2024-03-01', '2024-04-01']
unix_time.csv:
  rows: 72
  values: [205.4, 289.41]
  dates: ['2025-05-01', '2025-05-03 23:00:00']
  next: ['2025-05-04', '2025-05-04 01:00:00']
  season: 24
period_label.csv:
  rows: 110
  values: [203.85, 353.44]
  dates: ['2019-09-02', '2021-10-04']
  next: ['2021-10-11', '2021-10-18']
  season: 52
year_number.csv:
  rows: 40
  values: [201.79, 271.83]
  dates: ['1980-01-01', '2019-01-01']
  next: ['2020-01-01', '2021-01-01']
serial_time.csv:
  rows: 60
  values: [196.94, 286.49]
  dates: ['2025-05-01', '2025-05-03 11:00:00']
  next: ['2025-05-03 12:00:00', '2025-05-03 13:00:00']
  season: 24
compare_season.csv:
  rows: 78
  values: [197.44, 302.89]
  dates: ['2023-01-01', '2024-06-23']
  next: ['2024-06-30', '2024-07-07']
name_like_value.csv:
  settings: {target: temp}
  rows: 40
  values: [30.1, 40.4]
  dates: ['2025-01-01', '2025-02-09']
  next: ['2025-02-10', '2025-02-11']
numbered_columns.csv:
  settings: {target: 102}
  rows: 36
  values: [198.64, 239.4]
  dates: ['2021-01-01', '2023-12-01']
  next: ['2024-01-01', '2024-02-01']
year_and_month.csv:
  rows: 40
  values: [201.08, 272.42]
  dates: ['2020-03-01', '2023-06-01']
  next: ['2023-07-01', '2023-08-01']
  season: 12
date_and_time.csv:
  rows: 72
  values: [205.14, 295.39]
  dates: ['2025-04-01', '2025-04-03 23:00:00']
  next: ['2025-04-04', '2025-04-04 01:00:00']
  season: 24
stacked_header.csv:
  settings: {target: Close}
  rows: 45
  values: [199.1, 242.57]
  dates: ['2025-01-06', '2025-03-07']
  next: ['2025-03-10', '2025-03-11']
short_header.txt:
  settings: {target: y}
  rows: 36
  values: [201.18, 237.51]
  dates: ['2021-01-01', '2023-12-01']
  next: ['2024-01-01', '2024-02-01']
clock_change_days.csv:
  rows: 45
  values: [203.69, 279.52]
  dates: ['2025-03-01', '2025-04-14']
  next: ['2025-04-15', '2025-04-16']
  season: 7
clock_spelling.csv:
  rows: 60
  values: [197.27, 265.91]
  dates: ['2025-04-01', '2025-04-03 11:00:00']
  next: ['2025-04-03 12:00:00', '2025-04-03 13:00:00']
  season: 24
wide_table.csv:
  settings: {id_column: item, id: nuts}
  rows: 30
  values: [197.71, 247.05]
  dates: ['2021-01-01', '2023-06-01']
  next: ['2023-07-01', '2023-08-01']
packed.csv.gz:
  rows: 36
  values: [196.39, 237.86]
  dates: ['2021-01-01', '2023-12-01']
  next: ['2024-01-01', '2024-02-01']
true_false_input.csv:
  settings:
    target: y
    inputs: [promo]
  rows: 40
  values: [201.41, 272.32]
  dates: ['2025-01-01', '2025-02-09']
  next: ['2025-02-10', '2025-02-11']
other_calendar.csv:
  settings: {gaps: drop}
  rows: 80
  values: [201.29, 292.75]
  dates: ['2025-01-06 09:00:00', '2025-01-17 16:00:00']
  next: ['2025-01-20 09:00:00', '2025-01-20 10:00:00']
  season: 8
missing_mark.csv:
  settings: {gaps: interpolate}
  rows: 36
  values: [200.68, 239.55]
  dates: ['2021-01-01', '2023-12-01']
  next: ['2024-01-01', '2024-02-01']
currency_word.csv:
  rows: 36
  values: [203.6, 238.62]
  dates: ['2021-01-01', '2023-12-01']
  next: ['2024-01-01', '2024-02-01']
period_spelling.csv:
  rows: 40
  values: [199.11, 274.59]
  dates: ['2019-01-01', '2022-04-01']
  next: ['2022-05-01', '2022-06-01']
reserved_name.csv:
  rows: 36
  values: [100.34, 118.07]
  dates: ['2021-01-01', '2023-12-01']
  next: ['2024-01-01', '2024-02-01']
other_code.csv:
  settings: {gaps: previous, missing: [-200]}
  rows: 118
  values: [3.13, 2.27]
  dates: ['2023-05-08 00:00:00', '2023-05-12 21:00:00']
  next: ['2023-05-12 22:00:00', '2023-05-12 23:00:00']
  season: 24
row_remark.txt:
  settings: {target: temp}
  rows: 48
  values: [6.9, 8.6]
  dates: ['2019-01-01', '2022-12-01']
  next: ['2023-01-01', '2023-02-01']
  season: 12
month_mm.csv:
  settings: {target: Depth}
  rows: 120
  values: [40.36, 41.81]
  dates: ['2021-10-20', '2022-02-16']
  next: ['2022-02-17', '2022-02-18']
  season: 7
starred_value.csv:
  rows: 60
  values: [64.7, 22.1]
  dates: ['2015-01-01', '2019-12-01']
  next: ['2020-01-01', '2020-02-01']
  season: 12
days_as_weeks.csv:
  settings: {target: visits}
  rows: 31
  values: [362.0, 351.0]
  dates: ['2023-07-01', '2023-07-31']
  next: ['2023-08-01', '2023-08-02']
  season: 7
