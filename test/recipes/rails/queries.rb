# Prints a line for each query.
require "active_support/all"

class Flight < ActiveRecord::Base; end

noon = Time.utc(2020, 3, 8, 12)
late = Flight.where(delay: 901.., origin: "A42")

[
  Flight.where(departed: noon.all_day),
  Flight.where(departed: noon...noon + 1.day).where.not(delay: ..100),
  Flight.where(delay: [nil, 7, 10..12], origin: %w[A42 A43 A44]),
  Flight.where(delay: 7).or(late),
  Flight.where("DATE(departed) = ?", noon.to_date),
  Flight.where("DATE(departed AT TIME ZONE 'UTC' AT TIME ZONE ?) = ?", "America/New_York", noon.to_date),
  Flight.where("delay > ? AND departed < ?", 990.5, noon),
  Flight.where(origin: "A42").order(departed: :desc).limit(10).offset(20),
  Flight.where("(departed, id) < (?, ?)", noon, 5).order(departed: :desc, id: :desc).limit(10),
].each { |found| p found.map(&:id).sort }

p late.first.id
p late.last.id
p Flight.find_by(departed: noon).id
p late.count
p late.exists?
p late.maximum(:departed)
p late.group(:origin).count
p late.find_each.map(&:id)
# The server may take a generic plan from the sixth run of a statement on.
8.times { |i| p Flight.where(delay: 900 + i..990, origin: "A4#{i}").order(:departed).limit(5).map(&:id) }
8.times { |i| p Flight.where(departed: (noon + i.days).all_day, origin: %w[A42 A43]).first&.id }
